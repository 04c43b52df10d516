"""Estimate and remove the residual phase of a stacked or migrated section."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.errors import InputError
from moveout.io.seismic.reading import file_section
from moveout.phase.correction import correction
from moveout.phase.estimate import NO_INFORMATION, PhaseEstimate, estimate_phase
from moveout.phase.rotation import rotate
from moveout.phase.settings import PhaseSettings
from moveout.project.store import is_project
from moveout.runtime import Progress, counted, note, silent, stage, warn
from moveout.settings import ReadOptions
from moveout.statics.datum import moved_traces, moved_values
from moveout.workflows.image import cached_cubes, cube_key, image_section
from moveout.workflows.line import Line, open_any
from moveout.workflows.opening import read_section
from moveout.workflows.results import Section
from moveout.workflows.stack import stack_recipe, stack_section
from moveout.workflows.workflow import FilePath, workflow

_DEGREES = "Degrees applied: y = x cos(phi) + H[x] sin(phi)"
_CONFIDENCE = "Confidence in the phase, from 0 to 1"
_ESTIMATED = "Degrees estimated, without picks or a constant rotation"
_UNTRUSTED = "NOT TO BE TRUSTED: the section holds no phase information"

Moved = TypeVar("Moved", bound=Section)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CorrectedSection(Section):
    """The section after rotation. `degrees` is all that was applied to `before` to give it.

    `estimated` is the estimate alone. It is there even if `estimate.informative` is false, when it
    is not to be trusted, and is applied only on request.
    """

    before: Section
    degrees: Section
    confidence: Section
    estimated: Section
    estimate: PhaseEstimate

    def on_datum(self, line: Line) -> "CorrectedSection":
        """From the line's floating datum, which its phase picks are on, to that of its outputs."""
        if line.survey.options.section:
            return self
        datum, time = line.datum, self.survey.time

        def moved(section: Moved, move: Callable[..., Samples]) -> Moved:
            return replace(
                section, samples=move(section.samples, datum.shifts, time), reference=datum
            )

        names = "degrees", "confidence", "estimated"
        maps = {name: moved(getattr(self, name), moved_values) for name in names}
        return replace(moved(self, moved_traces), before=moved(self.before, moved_traces), **maps)

    def carried_to(self, section: Samples, cdps: Ints, times: Floats) -> Samples:
        """Another section of this line, with the same correction."""
        traces = np.searchsorted(self.cdp, cdps).clip(max=len(self.cdp) - 1)
        samples = [self.survey.time.nearest(time) for time in times]
        return rotate(section, self.degrees.samples[traces][:, samples])


@workflow("Estimating", PhaseSettings, ReadOptions)
def correct_phase(
    section: Section | Line | FilePath, *, progress: Progress = silent, **options: Any
) -> CorrectedSection:
    """Rotate a section to zero phase by its kurtosis. A project gives its stack or its image."""
    if isinstance(section, Line) or (
        not isinstance(section, Section) and is_project(Path(section))
    ):
        line = open_any(section, options, silent)
        assert isinstance(line, Line)
        line = line.changed(phase=line.state.phase.with_options(options))
        settings = line.state.phase
        corrected = PhaseCorrector().correct(line, progress).on_datum(line)
    else:
        settings = PhaseSettings().with_options(options)
        reading = ReadOptions().with_options(options)
        before = read_section(section, reading, stage(progress, 0, 0.1))
        if before.depth_axis:
            raise InputError("It is a depth section.", "Give one against time.")
        estimate = estimate_phase(
            before.samples, before.survey.time, settings, stage(progress, 0.1, 1)
        )
        corrected = _corrected(before, estimate, settings)
    estimate = corrected.estimate
    if not estimate.informative:
        use = "is applied as asked" if settings.apply_untrusted else "is not applied"
        warn(
            corrected.survey.path, f"{NO_INFORMATION} The estimate is not to be trusted, and {use}."
        )
    if len(sure := estimate.degrees[estimate.confidence > 0.5]):
        share = sure.size / estimate.degrees.size
        note(
            f"{corrected.remarks[0]}. The median phase is {np.median(sure):.0f}°, "
            f"sure on {share:.0%} of the section"
        )
    return corrected


class PhaseCorrector:
    """Keeps the last section and estimate, so that a phase pick costs only a rotation."""

    def __init__(self) -> None:
        self._section: tuple[object, Section] | None = None
        self._estimate: tuple[object, PhaseEstimate] | None = None

    def correct(self, line: Line, progress: Progress = silent) -> CorrectedSection:
        settings, source = line.state.phase, section_recipe(line)
        if self._section is None or self._section[0] != source:
            self._section = source, _line_section(line, stage(progress, 0, 0.5))
        section, asked = self._section[1], (source, settings.for_estimate)
        if self._estimate is None or self._estimate[0] != asked:
            rest = stage(progress, 0.5, 1)
            self._estimate = (
                asked,
                estimate_phase(section.samples, line.survey.time, settings, rest),
            )
        return _corrected(replace(section, inputs=line.protected), self._estimate[1], settings)


def section_recipe(line: Line) -> object:
    """All that the line's section depends on. It raises InputError if there can be none."""
    if line.survey.options.section:
        return line.survey
    if not line.state.phase.from_image:
        return stack_recipe(line)
    if not line.state.migration_picks.cdps or not cached_cubes(line):
        raise InputError("There is no current image.", "Migrate and pick it in the window first.")
    return line.survey, cube_key(line), line.state.migration_picks


def _line_section(line: Line, progress: Progress) -> Section:
    survey = line.survey
    if survey.options.section:
        return Section("Section", file_section(survey, progress), survey, own_headers=True)
    if line.state.phase.from_image:
        return image_section(line)
    return stack_section(line.on_floating_datum, progress)


def _corrected(
    before: Section, estimate: PhaseEstimate, settings: PhaseSettings
) -> CorrectedSection:
    degrees = correction(estimate, settings, before.cdp, before.survey.time)
    cmps = counted(estimate.cmps, "CMP")
    across = "trace by trace" if settings.trace_by_trace else f"and {cmps}"
    remarks = [
        f"Smoothed over {estimate.seconds:g} s, {across}",
        f"{settings.describe()}; {counted(len(settings.picks), 'pick')}",
    ]
    caution = [] if estimate.informative else [_UNTRUSTED]
    like = partial(replace, before, remarks=caution * settings.apply_untrusted + remarks)
    after = like(title="Section after phase correction", samples=rotate(before.samples, degrees))
    return CorrectedSection(
        **{each.name: getattr(after, each.name) for each in fields(Section)},
        before=before,
        degrees=like(title=_DEGREES, samples=degrees, unit="°"),
        confidence=like(title=_CONFIDENCE, samples=estimate.confidence, unit="Confidence"),
        estimated=like(
            title=_ESTIMATED, samples=estimate.found, unit="°", remarks=caution + remarks
        ),
        estimate=estimate,
    )
