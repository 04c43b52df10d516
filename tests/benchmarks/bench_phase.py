"""The four estimators' accuracy, the worth of their confidence, and their speed against SciPy."""

from functools import partial

import numpy as np
from scipy.linalg import solveh_banded

from benchmarks.workload import race, report
from moveout.io.seismic.reading import file_section, read_survey
from moveout.phase import solvers
from moveout.phase.estimate import estimate_phase
from moveout.phase.kurtosis import ROTATIONS
from moveout.phase.rotation import hilbert
from moveout.phase.settings import Estimator, PhaseSettings
from moveout.runtime import silent
from moveout.settings import ReadOptions
from support.phase_trials import KINDS, trial
from support.public import FOLDER
from support.sections import TIME, error, section

# The confidence's constants were set on seeds 0 to 11.
HELD_OUT = range(100, 130)
WRONG = 25


def scipy_one_system(x, h):
    band = np.array([np.full(len(x), 2e4), np.full(len(x), -1e4)])
    band[0, [0, -1]] = 1e4
    for cosine, sine in ROTATIONS.T:
        square = (x * cosine + h * sine) ** 2
        matrix, sides = band + np.outer([1, 0], square), np.transpose([np.ones(len(x)), square**2])
        solveh_banded(matrix, sides, lower=True, check_finite=False).prod(axis=1)


def shares(kind, options):
    """[estimator, 2]: the shares of live samples that are sure, and that are sure but wrong."""
    found = []
    for seed in HELD_OUT:
        data, time, true = trial(kind, seed)
        if options.get("trace_by_trace"):
            data, true = data[::6], true[::6]
        for each in Estimator:
            estimate = estimate_phase(data, time, PhaseSettings(each, **options))
            sure, wrong = estimate.confidence > 0.5, error(estimate.degrees, true) > WRONG
            found.append(np.array([sure.sum(), (sure & wrong).sum()]) / np.count_nonzero(data))
    return np.reshape(found, (len(HELD_OUT), -1, 2)).mean(axis=0)


def reliability():
    def row(title, table):
        cells = (f"{s:.0%}, {w / s:.1%}" if s else "0%" for s, w in table)
        print(f"{title:34}" + "".join(f"{cell:>14}" for cell in cells), flush=True)

    print(f"\n{'sure, and of those wrong':34}" + "".join(f"{name:>14}" for name in Estimator))
    tables = {kind: shares(kind, {}) for kind in KINDS}
    for kind, table in tables.items():
        row(kind, table)
    row("all", np.mean([*tables.values()], axis=0))
    for title, options in {
        "trace by trace": {"trace_by_trace": True},
        "trace by trace over 0.05 s": {"trace_by_trace": True, "smooth_seconds": 0.05},
        "second differences": {"differences": "second"},
        "smoothed over 1 s": {"smooth_seconds": 1.0},
    }.items():
        row(f"all, {title}", np.mean([shares(kind, options) for kind in KINDS], axis=0))


def accuracy():
    print(f"{'median error, degrees':34}" + "".join(f"{name:>12}" for name in Estimator))
    for kind in ("sparse", "dense"):
        for by_trace, phase in (
            (True, "ramp"),
            (False, "constant"),
            (False, "ramp"),
            (False, "lateral"),
        ):
            data, _, true = section(kind, phase)
            found = (
                estimate_phase(data, TIME, PhaseSettings(each, by_trace)) for each in Estimator
            )
            cells = (
                f"{np.median(error(e.degrees, true)):.1f}" if e.informative else "none"
                for e in found
            )
            title = f"{kind}, {phase}, {'by trace' if by_trace else '2-D'}"
            print(f"{title:34}" + "".join(f"{cell:>12}" for cell in cells))


def run(_folder):
    accuracy()
    reliability()
    x = section("sparse", "ramp", 50)[0]
    x /= x.std()
    h, out = hilbert(x), np.empty((TIME.size, 32), np.float32)
    live = np.ones(TIME.size, np.float32)
    jobs = {
        "SciPy": lambda: [scipy_one_system(*pair) for pair in zip(x, h, strict=True)],
        **{
            name: lambda s=solve, each=lambda2: [
                s(*pair, live, ROTATIONS, *each, out) for pair in zip(x, h, strict=True)
            ]
            for name, solve, lambda2 in (
                ("one-system", solvers.one_system, [1e4]),
                ("two-system", solvers.two_systems, [1e4, 1e5]),
            )
        },
    }
    report(race(jobs, 15), ["SciPy", "two-system"])
    if FOLDER.is_dir():
        survey = read_survey(FOLDER / "field/31_81_PR.SGY", ReadOptions(section=True))
        data = file_section(survey, silent)
        lines = {f"2-D, 31_81_PR.SGY × {n}": np.tile(data, (n, 1)) for n in (1, 4, 10)}
        report(
            race(
                {
                    n: partial(estimate_phase, d, survey.time, PhaseSettings())
                    for n, d in lines.items()
                },
                2,
            ),
            [],
        )
