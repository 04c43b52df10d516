"""The four estimators' accuracy, and their speed against SciPy."""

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
from support.public import FOLDER
from support.sections import TIME, error, section


def scipy_one_system(x, h):
    band = np.array([np.full(len(x), 2e4), np.full(len(x), -1e4)])
    band[0, [0, -1]] = 1e4
    for cosine, sine in ROTATIONS.T:
        square = (x * cosine + h * sine) ** 2
        matrix, sides = band + np.outer([1, 0], square), np.transpose([np.ones(len(x)), square**2])
        solveh_banded(matrix, sides, lower=True, check_finite=False).prod(axis=1)


def run(_folder):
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
    x = section("sparse", "ramp", 50)[0]
    x /= x.std()
    h, out = hilbert(x), np.empty((TIME.size, 32), np.float32)
    live = np.ones(TIME.size, np.float32)
    jobs = {
        "SciPy": lambda: [scipy_one_system(*pair) for pair in zip(x, h, strict=True)],
        **{
            name: lambda s=solve: [
                s(*pair, live, ROTATIONS, 1e4, out) for pair in zip(x, h, strict=True)
            ]
            for name, solve in (
                ("one-system", solvers.one_system),
                ("two-system", solvers.two_systems),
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
