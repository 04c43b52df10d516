"""Width, standard error and true error of migration velocity, for each spectrum and fold."""

from dataclasses import replace

import numpy as np

from moveout.data import PickSet
from moveout.io.seismic.reading import read_survey
from moveout.migration.build import build_cubes
from moveout.migration.image import pick_cubes
from moveout.migration.location import pick_sigmas
from moveout.migration.plan import plan_migration
from moveout.migration.settings import MigrationSettings
from moveout.migration.uncertainty import Quantity, uncertainty_maps
from moveout.preprocess import Flow
from moveout.settings import ReadOptions
from moveout.spectra import MIGRATION_MEASURES
from moveout.workflows.line import open_line
from moveout.workflows.pick import analysis_grid
from support import sizes

SHOWN = {Quantity.WIDTH_V: 1, Quantity.WIDTH_T: 1000, Quantity.WIDTH_X: 1, Quantity.SIGMA_V: 1}


def true_errors(size, cubes, picks):
    """For each pick on a reflector, its error and its standard error."""
    rows = []
    places = [(cdp, pick) for cdp in picks.cdps for pick in picks[cdp]]
    for (cdp, pick), sigma in zip(places, pick_sigmas(cubes, picks), strict=True):
        true = size.reflectors(np.array([(cdp - 1) * size.spacing]))
        nearest = min(true, key=lambda reflector: abs(reflector.time[0] - pick.time))
        if abs(nearest.time[0] - pick.time) < 0.5 / size.frequency:
            rows.append((abs(pick.velocity - nearest.velocity[0]), sigma))
    return np.transpose(rows)


def run(folder):
    print(
        "size fold spectrum   width_v width_t(ms) width_x sigma_v true error  within 1σ, 2σ  picks"
    )
    for name, size in (("A", sizes.A), ("B", sizes.B)):
        for thin in (1, 4):
            survey = read_survey(size.write(folder / "line.sgy", thin=thin), ReadOptions())
            line = open_line(survey, {"every": 5})
            scan = line.state.scan
            limits = dict(zip(("vmin", "vmax", "dv"), size.scan, strict=True))
            migration = replace(MigrationSettings.default_for(scan), v0=size.v0, **limits)
            plan, picking = plan_migration(survey, migration), line.state.picking
            cubes = build_cubes(Flow(survey), plan, MIGRATION_MEASURES, folder / "cubes")
            for measure in MIGRATION_MEASURES:
                chosen = replace(migration, measure=measure)
                grid = analysis_grid(line, migrated=True)
                none = PickSet()
                picks = PickSet(pick_cubes(cubes, chosen, picking, grid, none, none))
                maps = uncertainty_maps(cubes, picks, cubes.scan_for(chosen), [measure])
                medians = [
                    unit * np.median(maps.on_reflectors(q, measure)) for q, unit in SHOWN.items()
                ]
                error, sigma = true_errors(size, cubes, picks)
                print(
                    f"{name:4} {len(plan.offsets):4} {measure:9}",
                    *(f"{value:8.1f}" for value in (*medians, np.median(error))),
                    *(f"{np.mean(error < n * sigma):7.0%}" for n in (1, 2)),
                    f"{len(error):7}",
                )
