"""Pick stacking velocities automatically, with their standard errors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moveout.data import PickSet, VelocityFunction
from moveout.errors import InputError
from moveout.preprocess import Demultiple
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.spectra import ScanSettings
from moveout.velocity.line_picking import ErrorEstimator, pick_automatically
from moveout.velocity.settings import PickSettings
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.picks import PicksSource, VelocityPicks, picks_for
from moveout.workflows.workflow import workflow

_DEFAULT_CORRIDOR = 10.0
_CIRCULAR = (
    "The demultiple has removed whatever is slower than the velocities that guided it, so these "
    "picks cannot confirm those."
)


@workflow("Picking", PickSettings, ScanSettings, *LINE_OPTIONS)
def pick_velocities(
    survey: LineSource,
    *,
    cdp: ArrayLike | None = None,
    picks: PicksSource | None = None,
    guide: PicksSource | None = None,
    progress: Progress = silent,
    **options: Any,
) -> VelocityPicks:
    """Pick every Nth CMP, or those of `cdp`.

    Manual `picks` are kept and passed through. With a `guide`, picks stay in a corridor about it.
    """
    if cdp is not None and "every" in options:
        raise InputError("--cdp is not allowed with --every.", "Give one of them.")
    if guide is not None and "corridor" not in options:
        options["corridor"] = _DEFAULT_CORRIDOR
        note(f"The corridor is {_DEFAULT_CORRIDOR:g} % to each side of the guide")
    line = open_line(survey, options, stage(progress, 0, 0.4), picks=picks or guide)
    line = line.protecting(picks, guide)
    if picks is not None:
        line = line.with_picks(picks_for(line.survey, picks, options))
    middle = None if guide is None else picks_for(line.survey, guide, options)
    cdps = None if cdp is None else np.unique(cdp).tolist()
    line = with_automatic_picks(line, cdps, middle, stage(progress, 0.4, 0.9))
    return picks_with_errors(line, stage(progress, 0.9, 1))


def analysis_grid(line: Line, migrated: bool = False) -> list[int]:
    """Every Nth CMP. Migration's starts half a step in, since the ends have half the aperture."""
    cdps, every = line.survey.cdps, line.state.picking.every
    grid: list[int] = cdps[min(every, len(cdps)) // 2 * migrated :: every].tolist()
    return grid


def cdps_to_pick(line: Line, migrated: bool = False) -> list[int]:
    """The grid, and any other CMP that has picks, so that none is left out of step."""
    picked = (cdp for cdp in line.state.picks_of(migrated).cdps if cdp in line.survey.index)
    return sorted({*analysis_grid(line, migrated), *picked})


def pick_cmps(
    line: Line, cdps: Sequence[int], guide: PickSet | None = None, progress: Progress = silent
) -> dict[int, VelocityFunction]:
    """New functions at `cdps`, empty where nothing stands out. `guide` replaces the project's."""
    state, width = line.state, line.state.preprocessing.supergather
    scan, guide = state.scan, state.sets.guide_picks if guide is None else guide
    note(
        f"Picking {len(cdps)} CMPs on {state.picking.measure}, {scan.vmin:g} to {scan.vmax:g} m/s "
        f"by {scan.dv:g}, window {scan.window:g} s" + f", supergathers of {width}" * (width > 1)
    )
    if state.preprocessing.running(Demultiple):
        warn(line.survey.path, _CIRCULAR)
    return pick_automatically(line.flow, scan, state.picking, cdps, state.picks, guide, progress)


def with_automatic_picks(
    line: Line, cdps: Sequence[int] | None, guide: PickSet | None, progress: Progress
) -> Line:
    found = pick_cmps(line, cdps or cdps_to_pick(line), guide, progress)
    if not any(found.values()):
        raise InputError(
            "No event stands out of the noise, so there is nothing to pick.",
            "Try a wider velocity range, a larger --supergather, --bandpass or --agc.",
        )
    if empty := [cdp for cdp, function in found.items() if not function]:
        text = f"CMPs left unpicked for want of clear events: {len(empty)}, from CDP {empty[0]}."
        warn(line.survey.path, text)
    return line.with_picks(line.state.picks.updated(found))


def with_velocities(
    line: Line, picks: PicksSource | None, options: Mapping[str, Any], progress: Progress
) -> Line:
    """With the `picks` given, or the project's, or else automatic ones."""
    if picks is not None:
        return line.with_picks(picks_for(line.survey, picks, options)).protecting(picks)
    return line if line.state.picks.cdps else with_automatic_picks(line, None, None, progress)


def picks_with_errors(line: Line, progress: Progress = silent) -> VelocityPicks:
    picks = line.state.picks
    try:
        errors = ErrorEstimator().along(line.flow, line.state.scan, picks, progress)
    except InputError as error:  # The picks matter more than their errors.
        warn(line.survey.path, f"Standard errors are left blank. {error.cause}")
        errors = {}
    sigmas = [
        errors[cdp][pick].sigma if cdp in errors else np.nan
        for cdp in picks.cdps
        for pick in picks[cdp]
    ]
    return VelocityPicks.on_datum(picks, sigmas, line.flow, line.protected)
