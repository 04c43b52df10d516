"""From unprepared gathers to a velocity field with its errors, a stack and a report."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Row, TimeUnit, signal_time
from moveout.data.survey import IN_MEMORY
from moveout.depth.horizons.depth_field import DepthField
from moveout.errors import InputError
from moveout.preprocess import Statics
from moveout.project.store import Project
from moveout.runtime import Progress, cached_property, note, silent, stage, warn
from moveout.spectra import ScanSettings
from moveout.spectra.defaults import PERIODS_PER_WINDOW
from moveout.statics.datum import moved_depth
from moveout.velocity.dips import dip_effect
from moveout.velocity.doubts import Doubt, doubtful_places
from moveout.velocity.qc import Finding, FindingKind
from moveout.velocity.settings import PickSettings, StackSettings
from moveout.workflows.conversion import with_horizons, with_wells
from moveout.workflows.depth_field import (
    FIELD_FILES,
    depth_field,
    relative_errors,
    write_depth_field,
)
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource
from moveout.workflows.pick import check_line_picks, open_for_picking, picks_with_errors, with_field
from moveout.workflows.picks import PicksSource, VelocityPicks
from moveout.workflows.results import Section, SectionFolder
from moveout.workflows.stack import stack_recipe, stack_section, velocity_section
from moveout.workflows.statics import statics_table
from moveout.workflows.workflow import FilePath, FilePaths, workflow

_PROJECT = "velocity"
_ERRORS = {
    "sigma_rms": (Row.SIGMA_RMS, "RMS velocity", "m/s"),
    "sigma_interval": (Row.SIGMA_INTERVAL, "interval velocity", "m/s"),
    "sigma_depth": (Row.SIGMA_DEPTH, "depth", "m"),
}
_MAX_DIP_EFFECT = 0.015
_LEAST_MOVEOUT = 0.5  # Periods at the longest offset. With less, the field leans on its priors.


@dataclass(frozen=True, eq=False, repr=False)
class LineVelocities(SectionFolder):
    """The `rms` and `interval` velocity (m/s) and the `depth` (m) of every sample, and the `stack`.

    `sigma_rms`, `sigma_interval` and `sigma_depth` are their standard errors, and `picks` the
    field's velocities at the events. The folder that it is saved as has a report and a project too.
    """

    names = ("rms", "interval", "depth", *_ERRORS, "stack")
    other_files = ("picks.csv", "statics.csv", "report.pdf", *FIELD_FILES)

    _line: Line
    _stack: Section
    picks: VelocityPicks
    _findings: Sequence[Finding]

    @property
    def inputs(self) -> Sequence[Path]:  # type: ignore[override]
        return self._line.protected

    def save_report(self, path: FilePath) -> None:
        """Only the PDF, with which the line can be checked without Moveout."""
        from moveout.workflows.report import write_report  # Its library is slow to load.

        write_report(Path(path), self._line, self, self._findings, self._doubts, self._warnings)

    @cached_property
    def _doubts(self) -> list[Doubt]:
        return doubtful_places(self._line.picks.field)

    @cached_property
    def _warnings(self) -> list[str]:
        """What the standard errors do not cover on this line."""
        survey, found = self._line.survey, []
        if rivals := [each for each in self._findings if each.kind == FindingKind.RIVAL]:
            time = TimeUnit.of(survey.time).text(rivals[0].pick.time, rough=True)
            found.append(
                f"Two velocity trends fit in {len(rivals)} place{'s' * (len(rivals) > 1)}, as at "
                f"CDP {rivals[0].cdp}, {time}. See QC in the window."
            )
        window, step = survey.time.odd_samples(self._line.state.scan.window), survey.time.step
        size = survey.time.nearest(signal_time(survey).end) + 1
        sections = self._stack.samples[:, :size], self.rms.samples[:, :size]
        effect = dip_effect(*sections, step, survey.cdp_spacing or np.inf, window)
        if effect > _MAX_DIP_EFFECT:
            found.append(
                f"Dips make stacking velocities about {effect:.0%} too fast in places, which the "
                "errors of interval velocity and depth leave out. Migration velocities are nearer."
            )
        times, velocities = np.array([row[1:3] for row in self._line.picks.to_plain()]).T
        moveout = np.hypot(times, survey.index.longest / velocities) - times
        periods = moveout * PERIODS_PER_WINDOW / self._line.state.scan.window
        if len(late := times[periods < _LEAST_MOVEOUT]):
            found.append(
                f"From {TimeUnit.of(survey.time).text(late.min(), rough=True)} down, events have "
                "under half a period of moveout. The spread is too short for their errors to be "
                "trusted."
            )
        return found

    def _section(self, name: str) -> Section:
        if name == "stack":
            return self._stack
        if name in ("rms", "interval"):
            return self._velocities[name == "interval"]
        line, rms = self._line, self._velocities[0]
        if name == "depth":
            depth = stack_recipe(line).field().depth_section(line.survey.cdps)
            samples = moved_depth(depth, line.datum, line.survey.time)
            return replace(rms, title="Depth in m of each time sample", samples=samples, unit="m")
        row, quantity, unit = _ERRORS[name]
        cdps, time = line.survey.cdps.astype(np.float64), line.survey.time
        samples = relative_errors(line.picks.field, row, cdps, time, line.datum)
        samples *= np.abs(self[name.removeprefix("sigma_")].samples)
        title = f"Standard error of {quantity} in {unit}"
        return replace(rms, title=title, samples=samples, unit=unit)

    @cached_property
    def _velocities(self) -> tuple[Section, Section]:
        return velocity_section(self._line, False), velocity_section(self._line, True)

    @cached_property
    def _depths(self) -> DepthField:
        return depth_field(self._line)

    def _write_other_files(self, folder: Path) -> None:
        self.picks.save(folder / "picks.csv")
        if self._line.state.preprocessing.running(Statics):
            with suppress(InputError):  # With no coordinates, there are no stations to list.
                statics_table(self._line).save(folder / "statics.csv")
        write_depth_field(folder, self._depths, ["depth.sgy", "sigma_depth.sgy"])
        self.save_report(folder / "report.pdf")
        if self._line.survey.path == IN_MEMORY:
            note("No project is written, since the traces are in no file.")
        else:
            Project.create(self._project_in(folder), self._line.state, {"workspace": "Stack"})

    def _project_in(self, folder: Path) -> Path:
        """One that has been worked on since an earlier run wrote it is never replaced."""
        names = (f"{_PROJECT}{f'-{number}' * (number > 1)}.moveout" for number in count(1))
        path = next(folder / name for name in names if _is_spare(folder / name, self.inputs))
        if path.stem != _PROJECT:
            warn(path, f"This is the new project, since {_PROJECT}.moveout holds work.")
        return path


@workflow("Finding velocities", PickSettings, StackSettings, ScanSettings, *LINE_OPTIONS)
def find_velocities(
    survey: LineSource,
    *,
    picks: PicksSource | None = None,
    guide: PicksSource | None = None,
    horizons: FilePath | None = None,
    boundary: Sequence[str] | str = (),
    wells: FilePaths | None = None,
    progress: Progress = silent,
    **options: Any,
) -> LineVelocities:
    """Prepare the traces as they need, invert them for one velocity field, and stack them.

    The field passes through manual `picks`. With a `guide`, it stays in a corridor about that.
    The report gives the depths of the `horizons`, tied to any `wells`. At the horizons that are
    named as a `boundary`, interval velocity may jump.
    """
    line, middle = open_for_picking(survey, picks, guide, options, stage(progress, 0, 0.35))
    line = line.changed(stacking=line.state.stacking.with_options(options))
    line = with_horizons(line, horizons, [boundary] if isinstance(boundary, str) else boundary)
    line = with_wells(with_field(line, middle, stage(progress, 0.35, 0.8)), wells)
    return velocities_of(line, stage(progress, 0.8, 1))


def velocities_of(line: Line, progress: Progress = silent) -> LineVelocities:
    """With the line's field as it stands."""
    if not line.picks.is_inverted:
        raise InputError(
            "These picks are plainly interpolated, and so have no field of errors.",
            "Pick the line automatically. Hand picks are kept.",
        )
    stack = stack_section(line, stage(progress, 0, 0.9))
    found = LineVelocities(line, stack, picks_with_errors(line), check_line_picks(line))
    warn(line.survey.path, *found._warnings)
    return found


def _is_spare(path: Path, inputs: Sequence[Path]) -> bool:
    """Whether there is no such project, or only one that has never been opened in the window."""
    if not path.exists():
        return True
    with suppress(InputError, OSError):
        project, is_input = Project(path), any(map(path.samefile, filter(Path.exists, inputs)))
        by_hand = any(
            each[cdp].has_manual for each in project.saved.sets.named.values() for cdp in each.cdps
        )
        return project.view.keys() <= {"workspace"} and not (is_input or by_hand)
    return False
