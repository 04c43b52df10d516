"""A survey with its picks and settings: what every job on a prestack line starts from."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from moveout.data import Datum, PickSet, Survey
from moveout.display.settings import DisplaySettings
from moveout.errors import InputError
from moveout.preprocess import Flow, GatherCache, Preprocessing, RemoveNmo, Statics
from moveout.preprocess.defaults import estimate_preprocessing
from moveout.preprocess.step import TraceEdit
from moveout.preprocess.steps import is_off
from moveout.project.state import ProjectState
from moveout.project.store import Project, is_project
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.runtime.cache import DiskCache
from moveout.runtime.messages import listening
from moveout.settings import LengthUnit, ReadOptions, cache_key
from moveout.settings.pick_options import PickOptions
from moveout.spectra import ScanSettings
from moveout.spectra.defaults import estimate_scan, with_given
from moveout.statics.datum import datum_of
from moveout.statics.estimate import STATICS_WORDS, unapplied_statics
from moveout.velocity.picking import estimate_picking
from moveout.velocity.settings import PickSettings
from moveout.workflows.choosing import Choice, StepOptions, choose_steps, statics_file
from moveout.workflows.opening import open_source, read_line, source_of, warn_of_assumptions
from moveout.workflows.picks import PicksSource, picks_for
from moveout.workflows.workflow import FilePath


@dataclass(frozen=True)
class Line:
    """The window keeps one for its open project. The commands and Python get one by `open_line`.

    `inputs` are files that no output may replace, beside those that the state names. With a
    `disk_cache`, cubes and CRS sections are kept between runs.
    """

    survey: Survey
    state: ProjectState
    inputs: tuple[Path, ...] = ()
    gathers: GatherCache = field(default_factory=GatherCache, compare=False)
    disk_cache: DiskCache | None = None

    @property
    def flow(self) -> Flow:
        return Flow(self.survey, self.state.preprocessing, self.gathers)

    @property
    def datum(self) -> Datum:
        """That of its outputs. Its own picks, and all that is computed, are on the floating one."""
        return datum_of(self.flow)

    @property
    def on_floating_datum(self) -> "Line":
        return self.changed(preprocessing=replace(self.state.preprocessing, datum=None))

    @property
    def protected(self) -> list[Path]:
        return [*self.state.files, *self.inputs]

    @property
    def picks(self) -> PickSet:
        """The stacking picks, for a job that cannot do without."""
        if not self.state.picks.cdps:
            raise InputError("There are no velocities yet.", "Make or import some picks first.")
        return self.state.picks

    def check(self) -> None:
        """Refuse settings that do not suit the survey."""
        self.state.scan.check_against(self.survey.time)
        self.flow.check()
        if self.state.preprocessing.datum is not None:
            datum_of(self.flow)

    def changed(self, **values: Any) -> "Line":
        return replace(self, state=replace(self.state, **values))

    def with_picks(self, picks: PickSet, migrated: bool = False) -> "Line":
        return replace(self, state=self.state.with_picks(picks, migrated))

    def protecting(self, *sources: object) -> "Line":
        """With those of `sources` that are paths among its inputs."""
        return replace(self, inputs=(*self.inputs, *paths_among(sources)))

    def key_for(self, *settings: object) -> str:
        """For the disk cache: of the traces as they are stacked, and of `settings`."""
        survey, steps = self.survey, self.state.preprocessing.active
        reading = replace(survey.options, units=None, dt=None, cdp_spacing=None)
        geometry = survey.unit or LengthUnit.METRES, survey.time, survey.cdp_spacing
        done = [step for step in steps if str(step) or not isinstance(step, TraceEdit | RemoveNmo)]
        return cache_key(_METHOD, self.state.source.fingerprint, reading, geometry, done, settings)


LineSource = Line | Survey | FilePath
"""A path is that of a seismic file, or of a project."""

LINE_OPTIONS = (Preprocessing, StepOptions, PickOptions, ReadOptions)

_METHOD = 5  # Raise it when the same settings would give other cubes or CRS sections.
# A loop over the CMPs of one survey estimates its scan once.
_scans = WeakKeyDictionary[Survey, dict[object, ScanSettings]]()
_choices = WeakKeyDictionary[Survey, dict[object, Choice]]()


def open_line(
    source: LineSource,
    options: Mapping[str, Any],
    progress: Progress = silent,
    check: Callable[[Survey], object] = bool,
    automatic: bool = True,
    picks: PicksSource | None = None,
    scanned: bool = True,
) -> Line:
    """`options` win over a project's settings, or else over those estimated from the data.

    Unless `automatic`, a file gets only the steps that are asked for. `check` may refuse the survey
    before any work is done on it. `picks` guide the demultiple, in place of a project's. A job
    in which nothing is `scanned` saves the time of estimating the scan.
    """
    opened = open_any(source, options, stage(progress, 0, 0.1))
    survey = opened.survey if isinstance(opened, Line) else opened
    if survey.options.section:
        raise InputError("This is the project of a section.", "Give a prestack line.")
    check(survey)
    picking, is_new = PickSettings.given(options), not isinstance(opened, Line)
    replace(PickSettings(), **picking)  # Refused before the long work, and not after it.
    flow = opened.flow if isinstance(opened, Line) else Flow(survey)
    guide = opened.state.picks if isinstance(opened, Line) else None
    if picks is not None and not is_off(options.get("demultiple", "off")):
        with listening(note, lambda _: None):  # The caller reads them too, and warns.
            guide = picks_for(survey, picks, options)
    choice = _chosen(flow, options, automatic and is_new, guide, stage(progress, 0.1, 0.95))
    flow = replace(flow, preprocessing=choice.preprocessing)
    if isinstance(opened, Line):
        scan = with_given(opened.state.scan, ScanSettings.given(options))
        line = opened.changed(preprocessing=flow.preprocessing, scan=scan)
    else:
        scan = _estimated_scan(flow, options) if scanned else _any_scan(survey)
        line = Line(survey, _first_state(flow, scan), gathers=flow.cache)
    scan.check_against(survey.time)
    report_choice(choice, flow, options, automatic and is_new)
    line = line.changed(picking=replace(line.state.picking, **picking))
    return line.protecting(options.get("remove_nmo"), statics_file(options))


def report_choice(choice: Choice, flow: Flow, options: Mapping[str, Any], automatic: bool) -> None:
    warn(flow.survey.path, *choice.warnings)
    if not (automatic or flow.preprocessing.running(Statics) or "statics" in options):
        warn(flow.survey.path, unapplied_statics(flow.survey))
    for text in choice.notes:
        note(text)
    if flow.preprocessing.summary:
        note(flow.remark)
    if (datum := datum_of(flow)).text != Datum.text:
        note(datum.remark)


def open_any(source: LineSource, options: Mapping[str, Any], progress: Progress) -> Line | Survey:
    """A project as a Line, and a seismic file as a Survey, with no setting changed."""
    reading = ReadOptions().with_options(options)
    if not isinstance(source, Line | Survey) and not is_project(Path(source)):
        warn_of_assumptions(survey := read_line(Path(source), reading, progress))
        return survey
    if reading != ReadOptions():
        holder = "survey" if isinstance(source, Survey) else "project"
        raise InputError(
            f"A {holder} already says how its seismic file is read.",
            "Leave out --units, --dt and the other reading options.",
        )
    if isinstance(source, Line | Survey):
        return source
    state = Project(Path(source)).saved
    survey = open_source(state.source, progress)
    warn_of_assumptions(survey)
    return Line(survey, state, (Path(source),), disk_cache=DiskCache.of_user())


def new_project_state(survey: Survey) -> ProjectState:
    """What the window starts a project with. `scanned_state` and `prepared_state` follow."""
    steps = Preprocessing() if survey.options.section else estimate_preprocessing(survey)
    return _first_state(Flow(survey, steps), _any_scan(survey))


def scanned_state(flow: Flow, progress: Progress = silent) -> ProjectState:
    """With the scan and the picking that suit these steps."""
    return _first_state(flow, estimate_scan(flow, {}, progress=progress))


def prepared_state(survey: Survey, progress: Progress = silent) -> tuple[ProjectState, list[str]]:
    """The settings that `open_line` would choose with no options, and the reasons for its steps."""
    choice = _chosen(Flow(survey), {}, True, None, stage(progress, 0, 0.9))
    return scanned_state(Flow(survey, choice.preprocessing), stage(progress, 0.9, 1)), choice.notes


def scan_estimated_again(line: Line, cdp: int, progress: Progress = silent) -> ScanSettings:
    """With the range from the line, and the window and the measures' constants from `cdp`."""
    declared = ScanSettings.declared().items()
    kept = [name for name, each in declared if each.default is not None]
    given = {name: getattr(line.state.scan, name) for name in kept}
    return estimate_scan(line.flow, given, cdp=cdp, progress=progress)


def paths_among(sources: Iterable[object]) -> list[Path]:
    return [Path(source) for source in sources if isinstance(source, str | PathLike)]


def _chosen(
    flow: Flow,
    options: Mapping[str, Any],
    automatic: bool,
    picks: PickSet | None,
    progress: Progress,
) -> Choice:
    """Picking and then stacking one survey finds its statics once."""
    names = {*Preprocessing.options(), *StepOptions.options()}
    own = {name: value for name, value in sorted(options.items()) if name in names}
    from_files = "remove_nmo" in own or str(own.get("statics", "auto")) not in (
        *STATICS_WORDS,
        "off",
    )
    known = _choices.setdefault(flow.survey, {})
    key = (flow.preprocessing, repr(own), automatic, picks)
    if from_files or key not in known:
        known[key] = choose_steps(flow, options, automatic, picks, progress)
    return known[key]


def _any_scan(survey: Survey) -> ScanSettings:
    return ScanSettings(1500, 5000, 50, 5 * survey.time.step)


def _estimated_scan(flow: Flow, options: Mapping[str, Any]) -> ScanSettings:
    given, measure = ScanSettings.given(options), PickSettings().with_options(options).measure
    known, key = _scans.setdefault(flow.survey, {}), (flow.preprocessing, repr(given), measure)
    if key not in known:
        known[key] = estimate_scan(flow, given, [measure])
    return known[key]


def _first_state(flow: Flow, scan: ScanSettings) -> ProjectState:
    survey = flow.survey
    one_sided = bool(survey.index.offsets.max() <= 0)
    display = DisplaySettings(survey.unit or LengthUnit.METRES, absolute_offsets=one_sided)
    picking = estimate_picking(survey, scan)
    return ProjectState(source_of(survey), flow.preprocessing, scan, display, picking=picking)
