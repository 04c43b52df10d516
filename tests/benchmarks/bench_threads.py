"""Two threads against one."""

from functools import partial

from benchmarks.workload import SCAN, apart, gather, measured, race, write_line
from moveout.spectra import scan_velocities
from moveout_app.tuning import tune_process
from support.sizes import A


def spectra():
    tune_process()
    scan = partial(scan_velocities, gather(), SCAN)
    return race({name: partial(scan, [name]) for name in ("semblance", "svd", "bds")}, 21)


def run(folder):
    line, shallow = write_line(folder / "line.sgy", 300), A.write(folder / "a.sgy")
    commands = [
        ("pick", line, "-o", folder / "picks.csv"),
        ("image", shallow, "-o", folder / "image"),
        ("crs", shallow, "--v0=1500", "-o", folder / "crs"),
    ]
    print(f"{'':20}{'one, ms':>10}{'two, ms':>10}{'gain':>7}")
    rounds = [[apart(__name__, "spectra", cores=n)[0] for _ in range(3)] for n in (1, 2)]
    rows = {name: [min(each[name] for each in runs) for runs in rounds] for name in rounds[0][0]}
    for words in commands:
        both = min(measured(*words, cores=2)[0] for _ in range(2))  # The first may compile.
        rows[f"moveout {words[0]}"] = 1000 * measured(*words, cores=1)[0], 1000 * both
    for name, (one, two) in rows.items():
        print(f"{name:20}{one:10.0f}{two:10.0f}{one / two:7.2f}")
