"""All of `moveout velocity` against the spectra alone of `suvelan`, and the time of an edit."""

import shutil
import time
import warnings

import numpy as np

from benchmarks.bench_spectra import suvelan
from benchmarks.workload import measured, race, write_shots
from moveout.synthetic.field import LAND, MARINE, FieldLine
from moveout.workflows.line import open_line
from moveout.workflows.pick import with_field
from support.field import survey_of, with_hand_pick, write
from support.gathers import write_traces

LINES = {"Clean": FieldLine(1), "Marine demo": MARINE, "Land demo": LAND}
TRACES = 250_000


def peer_seconds(line, path):
    order = np.lexsort((line.offsets, line.cdps))
    headers = {"cdp": line.cdps[order], "offset": line.offsets[order].astype(int)}
    write_traces(path, line.model().samples[order], headers, su=True, order="<")
    start = time.perf_counter()
    suvelan(path)
    return time.perf_counter() - start


def run(folder):
    warnings.simplefilter("ignore")
    path, out = folder / "line.sgy", folder / "out"
    measured("velocity", write(LAND, path), "-o", out)  # Compiles the kernels.
    for name, line in LINES.items():
        write(line, path)
        seconds, peak = np.median([measured("velocity", path, "-o", out) for _ in range(3)], axis=0)
        text = f"{name}: {seconds:.1f} s, {peak:.0f} MB"
        if shutil.which("suvelan"):
            peer = peer_seconds(line, folder / "line.su")
            text += f"; suvelan {peer:.1f} s, {peer / seconds:.1f} times as long"
        opened = with_field(open_line(survey_of(line), {}))
        edit = race({"": lambda a=line, b=opened: with_hand_pick(a, b, 265, 1.5)}, 9)[""]
        print(f"{text}; an edit {edit:.0f} ms", flush=True)
    size = write_shots(path, TRACES).stat().st_size
    seconds, peak = measured("velocity", path, "-o", out)
    print(f"A line of {size / 1e9:.1f} GB: {seconds:.0f} s, {peak:.0f} MB")
