"""Pick stacking velocities automatically, with their standard errors."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moveout.data import Floats, Horizon, PickSet, TimeUnit, signal_time
from moveout.depth.horizons.dips import on_section
from moveout.errors import InputError
from moveout.preprocess import Demultiple, Statics
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.spectra import ScanSettings
from moveout.velocity.errors import ErrorEstimator
from moveout.velocity.inversion import Inversion
from moveout.velocity.picking import FieldUpdate, invert_around, invert_line
from moveout.velocity.priors import Priors
from moveout.velocity.qc import Finding, check_picks
from moveout.velocity.scanning import GatherScanner
from moveout.velocity.settings import PickSettings
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.picks import PicksSource, VelocityPicks, picks_for
from moveout.workflows.workflow import workflow

_DEFAULT_CORRIDOR = 10.0
_VELOCITIES_A_HORIZON = 40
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
    """Invert for one velocity field, and pick its events on every Nth CMP, or those of `cdp`.

    Manual `picks` are kept and passed through. With a `guide`, picks stay in a corridor about it.
    """
    if cdp is not None and "every" in options:
        raise InputError("--cdp is not allowed with --every.", "Give one of them.")
    line, middle = open_for_picking(survey, picks, guide, options, stage(progress, 0, 0.4))
    if cdp is None:
        line = with_field(line, middle, stage(progress, 0.4, 0.9))
    else:
        cdps = np.unique(cdp).tolist()
        for each in cdps:
            line.survey.members(each, 1)  # Which refuses one that the line does not have.
        found = invert_around(inversion_of(line, middle, say=True), cdps, stage(progress, 0.4, 0.9))
        line = _with_update(line, found)
    return picks_with_errors(line, stage(progress, 0.9, 1))


def open_for_picking(
    survey: LineSource,
    picks: PicksSource | None,
    guide: PicksSource | None,
    options: Mapping[str, Any],
    progress: Progress,
) -> tuple[Line, PickSet | None]:
    """The line with the `picks` that are to be kept, and the `guide` on its datum."""
    if guide is not None and "corridor" not in options:
        options = {**options, "corridor": _DEFAULT_CORRIDOR}
        note(f"The corridor is {_DEFAULT_CORRIDOR:g} % to each side of the guide")
    line = open_line(survey, options, progress, picks=picks or guide).protecting(picks, guide)
    if picks is not None:
        line = line.with_picks(picks_for(line.survey, picks, options))
    return line, None if guide is None else picks_for(line.survey, guide, options)


def analysis_grid(line: Line, migrated: bool = False) -> list[int]:
    """Every Nth CMP. Migration's starts half a step in, since the ends have half the aperture."""
    cdps, every = line.survey.cdps, line.state.picking.every
    grid: list[int] = cdps[min(every, len(cdps)) // 2 * migrated :: every].tolist()
    return grid


def cdps_to_pick(line: Line, migrated: bool = False) -> list[int]:
    """The grid, and any other CMP that has picks, so that none is left out of step."""
    picked = (cdp for cdp in line.state.picks_of(migrated).cdps if cdp in line.survey.index)
    return sorted({*analysis_grid(line, migrated), *picked})


def inversion_of(line: Line, guide: PickSet | None = None, say: bool = False) -> Inversion:
    """For stacking velocities. `guide` replaces the project's. With `say`, a note tells of it."""
    state, width = line.state, line.state.preprocessing.supergather
    scan, guide = state.scan, state.sets.guide_picks if guide is None else guide
    unit = TimeUnit.of(line.survey.time)
    scanner = GatherScanner(line.flow, scan, state.picking.measure, state.picks)
    priors = Priors(
        state.picking, state.picks, guide, boundaries=horizons_on(line, False, state.boundaries)
    )
    inversion = Inversion(line.survey, scanner, priors, residual_statics(line))
    if say:
        note(
            f"Inverting {state.picking.measure} for one field, {scan.vmin:g} to {scan.vmax:g} m/s, "
            f"window {unit.exact(scan.window)}" + f", supergathers of {width}" * (width > 1)
        )
        if state.preprocessing.running(Demultiple):
            warn(line.survey.path, _CIRCULAR)
        if signal_time(line.survey).end < line.survey.time.end - scan.window:
            note(
                f"Velocities below {unit.text(inversion.end, rough=True)} are extrapolated, since "
                "only noise is seen there. A later hand pick takes the field down to it."
            )
    return inversion


def horizons_on(line: Line, migrated: bool, horizons: Iterable[Horizon]) -> tuple[Horizon, ...]:
    """As they lie on the image if `migrated`, or else on the stack, on the floating datum."""
    state, survey = line.state, line.survey
    picks = state.migration_picks if state.migration_picks.cdps else state.picks
    if not (picks.cdps and survey.cdp_spacing):
        return tuple(horizons)

    def velocities(cdps: Floats, times: Floats) -> Floats:
        rows = np.unique(np.linspace(0, len(cdps) - 1, _VELOCITIES_A_HORIZON).astype(np.int64))
        some = [picks.velocity_at(round(cdps[n]), times[n : n + 1])[0] for n in rows]
        return np.asarray(np.interp(cdps, cdps[rows], some))

    metres = survey.cdp_spacing / survey.index.step
    return tuple(on_section(each, migrated, survey.cdps, velocities, metres) for each in horizons)


def residual_statics(line: Line) -> float:
    """Their rms at a station, in s."""
    statics = line.state.preprocessing.running(Statics)
    return float(statics.table.column("residual").std()) if statics and statics.table else 0.0


def with_field(line: Line, guide: PickSet | None = None, progress: Progress = silent) -> Line:
    """With the whole line inverted, and picks on the analysis grid."""
    inversion = inversion_of(line, guide, say=True)
    return _with_update(line, invert_line(inversion, cdps_to_pick(line), progress))


def _with_update(line: Line, found: FieldUpdate) -> Line:
    picks = found.applied_to(line.state.picks, line.survey.time.step)
    if not any(picks[cdp] for cdp in found.automatic):
        raise InputError(
            "No event stands out of the noise, so there is nothing to pick.",
            "Try a wider velocity range, a larger --supergather, --bandpass or --agc.",
        )
    if empty := [cdp for cdp in found.automatic if not picks[cdp]]:
        text = f"CMPs left unpicked for want of clear events: {len(empty)}, from CDP {empty[0]}."
        warn(line.survey.path, text)
    return line.with_picks(picks)


def with_velocities(
    line: Line, picks: PicksSource | None, options: Mapping[str, Any], progress: Progress
) -> Line:
    """With the `picks` given, or the project's, or else automatic ones."""
    if picks is not None:
        return line.with_picks(picks_for(line.survey, picks, options)).protecting(picks)
    return line if line.state.picks.cdps else with_field(line, None, progress)


def picks_with_errors(line: Line, progress: Progress = silent) -> VelocityPicks:
    """Automatic picks have the field's errors, and any others those of their own gathers."""
    picks = line.state.picks
    try:
        errors = ErrorEstimator().along(line.flow, line.state.scan, picks.standing_alone, progress)
    except InputError as error:  # The picks matter more than their errors.
        warn(line.survey.path, f"Standard errors are left blank. {error.cause}")
        errors = {}
    sigmas = []
    for cdp in picks.cdps:
        known = picks.sigmas(cdp) | {pick: e.sigma for pick, e in errors.get(cdp, {}).items()}
        sigmas += [known.get(pick, np.nan) for pick in picks[cdp]]
    return VelocityPicks.on_datum(picks.plain, sigmas, line.flow, line.protected)


def check_line_picks(
    line: Line, estimator: ErrorEstimator | None = None, progress: Progress = silent
) -> list[Finding]:
    """QC of the stacking picks and their field. An `estimator` remembers earlier picks' errors."""
    flow, scan, picks = line.flow, line.state.scan, line.state.picks
    errors = (estimator or ErrorEstimator()).along(flow, scan, picks.standing_alone, progress)
    return check_picks(flow, picks, errors, scan.window)
