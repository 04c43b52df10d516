"""A project's products as files. The window's menu and the commands both come here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from moveout.data import Ints, Samples, TraceHeaders
from moveout.errors import InputError
from moveout.io.output import refuse_overwriting, write_lines
from moveout.io.picks.columns import csv_lines
from moveout.io.seismic.segy_writer import coordinate_scalar, set_coordinates, write_segy
from moveout.nmo.correction import correct_nmo
from moveout.preprocess.flow import Flow
from moveout.project.state import ProjectState
from moveout.runtime import Progress, stage
from moveout.settings import LengthUnit
from moveout.velocity.line_picking import ErrorEstimator
from moveout.velocity.stack import stack_cmps
from moveout.workflows.section_files import describe, section_headers

_BLOCK = 1024
_DEAD = 2


@dataclass(frozen=True)
class Exporter:
    """Each method writes one file and returns its warnings. `inputs` are never written to."""

    flow: Flow
    state: ProjectState
    inputs: tuple[Path, ...] = ()

    def picks(self, path: Path, progress: Progress) -> list[str]:
        refuse_overwriting(path, self._inputs)
        picks, warnings = self.state.picks, []
        try:
            errors = ErrorEstimator().along(self.flow, self.state.scan, picks, progress)
        except InputError as error:  # The picks matter more than their errors.
            errors, warnings = {}, [f"Standard errors are left blank. {error.cause}"]
        sigmas = {(cdp, p): a.sigma for cdp, found in errors.items() for p, a in found.items()}
        write_lines(path, csv_lines(picks, LengthUnit.METRES, sigmas), self._inputs)
        return warnings

    def stack(self, path: Path, progress: Progress) -> list[str]:
        recipe = self.state.stack_recipe(self.flow)
        text = ["CMP stack: the mean of the live samples after NMO", *self._about_traces()]
        self._write_section(path, partial(stack_cmps, recipe), text, progress)
        return []

    def rms_velocity(self, path: Path, progress: Progress) -> list[str]:
        field = self.state.stack_recipe(self.flow).field()
        text = ["RMS velocity in m/s"]
        self._write_section(path, lambda cdps, _: field.rms_section(cdps), text, progress)
        return []

    def interval_velocity(self, path: Path, progress: Progress) -> list[str]:
        field, impossible = self.state.stack_recipe(self.flow).field(), []

        def section(cdps: Ints, _: Progress) -> Samples:
            velocity = field.interval_section(cdps)
            impossible.extend(cdps[~velocity.all(axis=1)].tolist())
            return velocity

        text = ["Dix interval velocity in m/s, against time; zero where no real velocity fits"]
        self._write_section(path, section, text, progress)
        if not impossible:
            return []
        return [f"Impossible interval velocities are written as zero, from CDP {impossible[0]}."]

    def nmo_gathers(self, path: Path, progress: Progress) -> list[str]:
        recipe, survey = self.state.stack_recipe(self.flow), self.flow.survey
        field, places, unit = recipe.field(), survey.coordinates, survey.unit or LengthUnit.METRES
        scalar = coordinate_scalar(places.sources, places.receivers) if places else 1

        def blocks() -> Iterator[tuple[TraceHeaders, Samples]]:
            for done, cdp in enumerate(survey.cdps.tolist()):
                progress(done / len(survey.cdps))
                gather = recipe.flow.gather(cdp)
                gather = correct_nmo(
                    gather, field.velocity(cdp), recipe.stretch_mute, field.eta(cdp)
                )
                headers, traces = survey.read_headers(gather.traces), gather.traces
                headers["cdp"], headers["cdpt"] = cdp, np.arange(gather.fold) + 1
                headers["offset"] = np.rint(gather.offsets / unit.metres)
                headers["trid"] = np.where(gather.samples.any(axis=1), 1, _DEAD)
                if places:
                    set_coordinates(
                        headers, scalar, places.sources[traces], places.receivers[traces]
                    )
                yield headers, gather.samples

        what = ["NMO-corrected CMP gathers, with the input's trace headers", *self._about_traces()]
        text, fold = (
            describe(survey, [*what, *self._about_velocities()], unit),
            int(survey.index.folds.max()),
        )
        write_segy(path, survey.time, blocks(), text, self._inputs, fold, unit)
        return []

    @property
    def _inputs(self) -> list[Path]:
        return [self.flow.survey.path, *self.inputs]

    def _write_section(
        self,
        path: Path,
        compute: Callable[[Ints, Progress], Samples],
        what: list[str],
        progress: Progress,
    ) -> None:
        survey = self.flow.survey
        cdps, headers = survey.cdps, section_headers(survey)

        def blocks() -> Iterator[tuple[TraceHeaders, Samples]]:
            for first in range(0, len(cdps), _BLOCK):
                progress(first / len(cdps))
                part = slice(first, min(first + _BLOCK, len(cdps)))
                share = stage(progress, first / len(cdps), part.stop / len(cdps))
                yield headers[part], compute(cdps[part], share)

        text = describe(survey, [*what, *self._about_velocities()])
        write_segy(path, survey.time, blocks(), text, self._inputs)

    def _about_traces(self) -> list[str]:
        return [
            self.flow.remark,
            f"Stretch mute: {self.state.scan.stretch_mute:g} %",
        ]

    def _about_velocities(self) -> list[str]:
        picks, smooth = self.state.picks, self.state.stacking
        with_eta = any(picks[cdp].has_eta for cdp in picks.cdps)
        return [
            f"Velocities: pick set {self.state.sets.active}, {picks.count} picks at "
            f"{len(picks.cdps)} CMPs, {'with η' if with_eta else 'hyperbolic'}",
            "Interpolation: v linear in time, 1/v**2 linear along the line",
            f"Smoothing to each side: {smooth.smooth_seconds:g} s, {smooth.smooth_cmps} CMPs",
        ]
