"""What the commands that work on a whole line start from: a seismic file or a project."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from moveout.cli import options, report
from moveout.cli.pick_file import read_pick_file
from moveout.data import PickSet, Survey
from moveout.errors import InputError
from moveout.io.output import refuse_overwriting
from moveout.io.seismic.reading import read_survey
from moveout.preprocess.conditioning import Conditioning
from moveout.preprocess.flow import Flow, TraceEdits
from moveout.project.state import ProjectState
from moveout.project.store import Project, is_project
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.units import UNITS_ASSUMED
from moveout.spectra.defaults import estimate_conditioning, estimate_line_scan, with_range
from moveout.velocity.line_picking import pick_automatically
from moveout.workflows.exports import Exporter
from moveout.workflows.opening import first_state, open_source

_INPUTS = ("file", "picks", "guide", "remove_nmo")


class Line:
    """The options given win over a project's parameters, or else over those estimated."""

    def __init__(self, arguments: Namespace, check: Callable[[Survey], object] = bool) -> None:
        """`check` may refuse the survey before any work is done on it."""
        self._arguments = arguments
        self.inputs = tuple(path for name in _INPUTS if (path := self._given(name)))
        refuse_overwriting(arguments.output, self.inputs)
        stored = Project(arguments.file).saved if is_project(arguments.file) else None
        if stored:
            refuse_overwriting(arguments.output, stored.files)
        self.survey = survey = self._open(stored)
        check(survey)
        edits = stored.edits if stored else TraceEdits()
        if arguments.remove_nmo:
            edits = replace(edits, applied_nmo=self.read_picks(arguments.remove_nmo))
        start = stored.conditioning if stored else estimate_conditioning(survey)
        self.flow = Flow(survey, options.conditioning(arguments, start), edits)
        self.state = self._contents(stored, self.flow.conditioning, edits)
        if steps := self.flow.steps:
            report.note(f"Traces: {', '.join(steps)}")

    @property
    def exporter(self) -> Exporter:
        return Exporter(self.flow, self.state, self.inputs)

    def read_picks(self, path: Path) -> PickSet:
        survey, unit = self.survey, self.survey.unit or LengthUnit.METRES
        line = ReadOptions(inline=survey.options.inline, crossline=survey.options.crossline)
        picks = read_pick_file(path, self._arguments, line, unit, survey.index.central)
        if picks.cdps[-1] < survey.cdps[0] or picks.cdps[0] > survey.cdps[-1]:
            span = f"{survey.cdps[0]} to {survey.cdps[-1]}"
            report.warn(path, f"None of its CDPs is on this line, which runs from {span}.")
        return picks

    def find_picks(self) -> None:
        """Those given, or the project's, or else automatic ones."""
        if path := self._given("picks"):
            self.state = self.state.with_picks(self.read_picks(path))
        elif not self.state.picks.cdps:
            self.pick()

    def pick(self, cdps: list[int] | None = None) -> None:
        """Pick automatically, on the analysis grid unless `cdps` are given."""
        state, scan, picking = self.state, self.state.scan, self.state.picking
        cdps = cdps or self.survey.cdps[:: picking.every].tolist()
        guide = self.read_picks(path) if (path := self._given("guide")) else state.sets.guide_picks
        width = self.flow.conditioning.supergather
        report.note(
            f"Picking {len(cdps)} CMPs on {picking.measure}, {scan.vmin:g} to {scan.vmax:g} m/s by "
            f"{scan.dv:g}, window {scan.window:g} s" + f", supergathers of {width}" * (width > 1)
        )
        with report.progress_line("Picking") as progress:
            found = pick_automatically(self.flow, scan, picking, cdps, state.picks, guide, progress)
        if not any(found.values()):
            raise InputError(
                "No event stands out of the noise, so there is nothing to pick.",
                "Try a wider velocity range, a larger --supergather, --bandpass or --agc.",
            )
        if empty := [cdp for cdp, function in found.items() if not function]:
            report.warn(
                self.survey.path,
                f"CMPs left unpicked for want of clear events: {len(empty)}, from CDP {empty[0]}.",
            )
        self.state = state.with_picks(state.picks.updated(found))

    def _given(self, name: str) -> Path | None:
        return getattr(self._arguments, name, None)

    def _open(self, stored: ProjectState | None) -> Survey:
        reading = options.reading(self._arguments)
        with report.progress_line("Reading") as progress:
            if stored is None:
                survey = read_survey(self._arguments.file, reading, progress)
            elif reading != ReadOptions():
                raise InputError(
                    "A project already says how its seismic file is read.",
                    "Leave out --units, --dt and the other reading options.",
                )
            elif stored.source.options.section:
                raise InputError("This is the project of a section.", "Give a prestack line.")
            else:
                survey = open_source(stored.source, progress)
        for warning in (*([] if survey.unit else [UNITS_ASSUMED]), *survey.warnings):
            report.warn(survey.path, warning)
        return survey

    def _contents(
        self, stored: ProjectState | None, conditioning: Conditioning, edits: TraceEdits
    ) -> ProjectState:
        arguments, survey = self._arguments, self.survey
        scan = (
            stored.scan
            if stored
            else estimate_line_scan(survey, survey.index.central, self.flow.gather)
        )
        scan = with_range(scan, *(getattr(arguments, n, None) for n in ("vmin", "vmax", "dv")))
        scan = options.overriding(scan, arguments, "window", "stretch_mute")
        scan.check_against(survey.time)
        state = stored or first_state(survey, conditioning, scan)
        return replace(
            state,
            conditioning=conditioning,
            edits=edits,
            scan=scan,
            picking=options.overriding(
                state.picking, arguments, "every", "measure", "spacing", "corridor"
            ),
            stacking=options.overriding(state.stacking, arguments, "smooth_seconds", "smooth_cmps"),
        )
