"""The stack of a line, its NMO gathers, and its velocity field."""

from typing import Any

import numpy as np

from moveout.errors import InputError
from moveout.geometry.applying import DEAD
from moveout.io.seismic.output_headers import header_text
from moveout.io.seismic.segy_writer import coordinate_scalar, set_coordinates
from moveout.nmo import correct_nmo
from moveout.runtime import Progress, counted, silent, stage, warn
from moveout.settings import LengthUnit
from moveout.spectra import ScanSettings
from moveout.statics.datum import moved_interval, moved_rms, moved_traces
from moveout.velocity.settings import PickSettings, StackSettings
from moveout.velocity.stack import StackRecipe, stack_cmps
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.pick import with_velocities
from moveout.workflows.picks import PicksSource
from moveout.workflows.prepare import on_datum
from moveout.workflows.results import Blocks, PrestackTraces, Section
from moveout.workflows.workflow import workflow

PRODUCTS = {
    "stack": "Stack",
    "gathers": "NMO gathers",
    "rms": "RMS velocity",
    "interval": "Interval velocity",
}

_BLOCK = 1024


@workflow("Stacking", StackSettings, ScanSettings, PickSettings, *LINE_OPTIONS)
def stack_line(
    survey: LineSource,
    picks: PicksSource | None = None,
    *,
    product: str = "stack",
    progress: Progress = silent,
    **options: Any,
) -> Section | PrestackTraces:
    """Stack with `picks`, or with a project's, or else with automatic ones.

    The `product` may instead be the "gathers" after NMO, or the "rms" or "interval" velocity.
    """
    if product not in PRODUCTS:
        raise InputError(f"{product!r} is not a product.", f"Give one of {', '.join(PRODUCTS)}.")
    line = open_line(survey, options, stage(progress, 0, 0.4), picks=picks)
    line = line.changed(stacking=line.state.stacking.with_options(options))
    line = with_velocities(line, picks, options, stage(progress, 0.4, 0.6))
    if product == "gathers":
        return _nmo_gathers(line)
    if product == "stack":
        return stack_section(line, stage(progress, 0.6, 1))
    return velocity_section(line, interval=product == "interval")


def stack_recipe(line: Line) -> StackRecipe:
    stacking = line.state.stacking
    smoothing = stacking.smooth_seconds, stacking.smooth_cmps
    return StackRecipe(line.flow.single, line.picks, line.state.scan.stretch_mute, *smoothing)


def stack_section(line: Line, progress: Progress = silent) -> Section:
    recipe, cdps = stack_recipe(line), line.survey.cdps
    samples = np.empty((len(cdps), line.survey.time.size), np.float32)
    for first in range(0, len(cdps), _BLOCK):
        part = slice(first, min(first + _BLOCK, len(cdps)))
        share = stage(progress, first / len(cdps), part.stop / len(cdps))
        samples[part] = stack_cmps(recipe, cdps[part], share)
    remarks = ["The mean of the live samples after NMO", *_about_traces(line), *_about_field(line)]
    samples = moved_traces(samples, (datum := line.datum).shifts, line.survey.time)
    return Section("CMP stack", samples, line.survey, "", remarks, line.protected, reference=datum)


def velocity_section(line: Line, interval: bool) -> Section:
    field, cdps, datum = stack_recipe(line).field(), line.survey.cdps, line.datum
    if interval:
        title = "Dix interval velocity in m/s, against time; zero where no real velocity fits"
        title = "Interval velocity in m/s, against time" if line.picks.is_inverted else title
        samples = moved_interval(field.interval_section(cdps), datum, field.time)
    else:
        title = "RMS velocity in m/s"
        samples = moved_rms(field.rms_section(cdps), datum, field.time)
    if len(impossible := cdps[~samples.all(axis=1)]):
        text = f"Impossible interval velocities are written as zero, from CDP {impossible[0]}."
        warn(line.survey.path, text)
    return Section(
        title, samples, line.survey, "m/s", _about_field(line), line.protected, reference=datum
    )


def _nmo_gathers(line: Line) -> PrestackTraces:
    recipe, survey, datum = stack_recipe(line), line.survey, line.datum
    field, places, unit = recipe.field(), survey.coordinates, survey.unit or LengthUnit.METRES
    scalar = coordinate_scalar(places.sources, places.receivers) if places else 1

    def blocks(progress: Progress) -> Blocks:
        for done, cdp in enumerate(survey.cdps.tolist()):
            progress(done / len(survey.cdps))
            gather = recipe.flow.gather(cdp)
            gather = correct_nmo(gather, field.velocity(cdp), recipe.stretch_mute, field.eta(cdp))
            headers, traces = gather.headers, gather.traces
            samples = on_datum(gather, headers, line.flow, datum)
            headers["cdp"], headers["cdpt"] = cdp, np.arange(gather.fold) + 1
            headers["offset"] = np.rint(gather.offsets / unit.metres)
            headers["trid"] = np.where(samples.any(axis=1), 1, DEAD)
            if places:
                set_coordinates(headers, scalar, places.of(traces))
            yield headers, samples

    title = "NMO-corrected CMP gathers"
    about = [
        f"{title}, with the input's trace headers",
        datum.remark,
        *_about_traces(line),
        *_about_field(line),
    ]
    layout = {"inputs": line.protected, "fold": int(survey.index.folds.max()), "unit": unit}
    text = header_text(survey, about, unit, None)
    return PrestackTraces(title, len(survey.index.traces), survey.time, blocks, text, layout)


def _about_traces(line: Line) -> list[str]:
    return [line.flow.remark, line.state.scan.describe("stretch_mute")]


def _about_field(line: Line) -> list[str]:
    picks = line.state.picks
    return [
        f"Velocities: pick set {line.state.sets.active}, {counted(picks.count, 'pick')} at "
        f"{counted(len(picks.cdps), 'CMP')}, {'with η' if picks.has_eta else 'hyperbolic'}",
        "Field: inverted for the whole line, and passing through the manual picks"
        if picks.is_inverted
        else "Interpolation: v linear in time, 1/v**2 linear along the line",
        line.state.stacking.describe(),
    ]
