"""Width, standard error and true error of migration velocity, for each spectrum and fold."""

from dataclasses import replace

import numpy as np
from scipy.signal import hilbert

from moveout.data import PickSet
from moveout.geometry.thinning import thinned_survey
from moveout.io.seismic.reading import read_survey
from moveout.migration.build import build_cubes
from moveout.migration.image import slice_image
from moveout.migration.plan import plan_migration
from moveout.migration.settings import MigrationSettings
from moveout.migration.uncertainty import Quantity, uncertainty_maps
from moveout.preprocess import Flow
from moveout.settings import ReadOptions
from moveout.spectra import MIGRATION_MEASURES
from moveout.velocity.picking import invert_line
from moveout.workflows.image import migration_inversion
from moveout.workflows.line import open_line
from moveout.workflows.pick import analysis_grid
from support import sizes

SHOWN = {Quantity.WIDTH_V: 1, Quantity.WIDTH_T: 1000, Quantity.WIDTH_X: 1, Quantity.SIGMA_V: 1}
# Per cent of the traces, and the share of the spread.
FULL, QUARTER, SHORT = (100, 1), (25, 1), (100, 0.5)
TRIALS = [
    ("A", 0.05, [FULL, QUARTER]),
    ("A", 0.2, [FULL, QUARTER, SHORT]),
    ("A", 0.6, [FULL, QUARTER]),
    ("B", 0.2, [FULL, QUARTER, SHORT]),
]


def true_errors(size, picks):
    """For each pick on a reflector, its error and its standard error."""
    rows = []
    for cdp in picks.cdps:
        true = size.reflectors(np.array([(cdp - 1) * size.spacing]))
        for pick, sigma in picks.sigmas(cdp).items():
            nearest = min(true, key=lambda reflector: abs(reflector.time[0] - pick.time))
            if abs(nearest.time[0] - pick.time) < 0.5 / size.frequency:
                rows.append((abs(pick.velocity - nearest.velocity[0]), sigma))
    return np.transpose(rows)


def position_scores(size, cubes, picks, maps):
    """How far each reflector lies from where the true velocities image it, over `sigma_t`."""
    cdps = cubes.plan.cdps
    reflectors = size.reflectors((cdps - 1.0) * size.spacing)
    rows = [
        (c, r.time[n], r.velocity[n], 0, 0) for n, c in enumerate(cdps.tolist()) for r in reflectors
    ]
    found, true = (hilbert(slice_image(cubes, each)) for each in (picks, PickSet.from_plain(rows)))
    turning = np.gradient(np.unwrap(np.angle(true)), cubes.plan.time.step, axis=1)
    shifts = np.angle(found * true.conj())[maps.ridges] / turning[maps.ridges]
    return np.abs(shifts) / maps.on_reflectors(Quantity.SIGMA_T, "semblance")


def run(folder):
    print(
        "size noise fold offsets spectrum  width_v width_t(ms) width_x sigma_v true error"
        "  within 1σ, 2σ  picks  positions within 1σ, 2σ"
    )
    for name, noise, cases in TRIALS:
        size = getattr(sizes, name)
        whole = read_survey(size.write(folder / "line.sgy", noise), ReadOptions())
        for percent, spread in cases:
            survey = thinned_survey(whole, percent, spread * whole.index.longest, 0)
            for figures in trial(size, survey, folder):
                index = survey.index
                print(f"{name:4} {noise:5} {index.folds.max():4} {index.longest:7.0f}", *figures)


def trial(size, survey, folder):
    line = open_line(survey, {"every": 5})
    limits = dict(zip(("vmin", "vmax", "dv"), size.scan, strict=True))
    migration = replace(MigrationSettings.default_for(line.state.scan), v0=size.v0, **limits)
    plan = plan_migration(survey, migration)
    cubes = build_cubes(Flow(survey), plan, MIGRATION_MEASURES, folder / "cubes")
    for measure in MIGRATION_MEASURES:
        chosen = replace(migration, measure=measure)
        inversion = migration_inversion(line.changed(chosen_migration=chosen), cubes)
        picks = invert_line(inversion, analysis_grid(line, migrated=True)).applied_to(PickSet())
        maps = uncertainty_maps(cubes, picks, picks.field, cubes.scan_for(chosen), [measure])
        medians = [unit * np.median(maps.on_reflectors(q, measure)) for q, unit in SHOWN.items()]
        error, sigma = true_errors(size, picks)
        scores = position_scores(size, cubes, picks, maps)
        yield (
            f"{measure:9}",
            *(f"{value:8.1f}" for value in (*medians, np.median(error))),
            *(f"{np.mean(error < n * sigma):7.0%}" for n in (1, 2)),
            f"{len(error):7}",
            *(f"{np.mean(scores < n):7.0%}" for n in (1, 2)),
        )
