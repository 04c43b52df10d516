"""The CRS stack and sparse deblending, against the first release. It needs a clone with git."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

from benchmarks.workload import measured
from support import earths
from support.blended import reference_shots, write_shots

RELEASE = "1c17627"


def run(folder):
    root, old = Path(__file__).parents[2], folder / "release"
    packed = subprocess.check_output(["git", "archive", RELEASE, "core", "app"], cwd=root)
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(old, filter="data")
    paths = os.pathsep.join(str(old / part) for part in ("core", "app"))
    release = {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(folder / "kernels")}

    def crs(write):
        return "crs", write(folder / "line.sgy"), "-o", folder / "crs"

    def deblend(count):
        shots, schedule = (
            write_shots(folder / "shots.sgy", *reference_shots(count)),
            folder / "s.csv",
        )
        measured("schedule", shots, "-o", schedule)
        measured("blend", shots, "--schedule", schedule, "-o", folder / "b.sgy")
        options = "--schedule", schedule, "--method", "sparse"
        return "deblend", folder / "b.sgy", *options, "-o", folder / "o.sgy"

    print(f"{'':12}{'release, s':>12}{'now, s':>9}{'ratio':>7}")
    for job, small, large in (
        (crs, lambda path: earths.write_short_line(earths.LENS, path), earths.write_size_c),
        (deblend, 32, 384),
    ):
        for size in (small, large):  # The first compiles the kernels.
            words = job(size)
            then, now = (measured(*words, environment=each)[0] for each in (release, None))
        print(f"{words[0]:12}{then:12.1f}{now:9.1f}{then / now:7.1f}", flush=True)
