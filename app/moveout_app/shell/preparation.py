"""Choose a new project's scan and steps in the background, while its gathers are on show."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer

from moveout.data import Survey
from moveout.errors import InputError
from moveout.geometry.shots import geometry_of
from moveout.preprocess import Statics
from moveout.project.state import ProjectState
from moveout.settings.geometry import LineGeometry
from moveout.workflows.line import prepared_state, scanned_state
from moveout.workflows.setting_up import merged
from moveout_app.document import Session
from moveout_app.jobs import CancelledError, Worker
from moveout_app.shell.notice_bars import NoticeBars
from moveout_app.text import in_unit

_TOPIC = "steps"
_QUIET_MS = 1500  # A choice that comes sooner needs no notice meanwhile.


class Preparation(QObject):
    """Applies the steps as an undoable edit. If the user has begun to work, it only offers them."""

    def __init__(self, session: Session, notices: NoticeBars) -> None:
        super().__init__(session)
        self._session, self._notices, self._worker = session, notices, Worker(self)
        self._survey, self._start, self._started = session.survey, session.state, False
        self._waiting: Callable[[], object] | None = None
        self._offered: ProjectState | None = None
        self._applied = session.state.preprocessing
        self._timer = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._timer.timeout.connect(self._show_wait)
        session.stacking.set_has_scan(False)

    def start(self) -> None:
        """The scan comes after the first gather, and the steps after the first spectra."""
        stacking = self._session.stacking
        if stacking.traces.pending:
            stacking.traces.changed.connect(self.start, Qt.ConnectionType.SingleShotConnection)
        else:
            QTimer.singleShot(0, self, self._estimate_scan)

    def finish(self, then: Callable[[], object]) -> None:
        """Apply the steps, even if the user has begun to work, and call `then`."""
        if not self._started or not self._worker.idle:
            self._waiting = then
            self._show_wait()
            return
        if self._offered and _TOPIC in self._notices.bars:
            self._apply(self._offered)
        then()

    def start_again(self) -> bool:
        """After the shots have changed. It declines if the user has picked, or set any step."""
        state = self._session.state
        own = self._applied.without(Statics) == state.preprocessing.without(Statics)
        if self._started and not self._worker.idle:  # It will find that the survey is another.
            return True
        if own and not state.count:
            self._survey, self._start, self._started = self._session.survey, state, False
            self._start_if_free()
        return not self._started or (own and not state.count)

    def _estimate_scan(self) -> None:
        line = self._session.line
        done = partial(self._take_scan, line.survey, line.state)
        self._worker.start(partial(scanned_state, line.flow), done)

    def _take_scan(
        self, survey: Survey, start: ProjectState, outcome: ProjectState | Exception
    ) -> None:
        session = self._session
        if survey is not session.survey:
            self._estimate_scan()
            return
        if not isinstance(outcome, Exception):
            session.document.start_from(_with_untouched(session.state, start, outcome))
            self._start = replace(self._start, scan=outcome.scan, picking=outcome.picking)
        session.stacking.spectra.changed.connect(self._start_if_free)
        session.stacking.set_has_scan(True)
        self._start_if_free()
        # What is wrong with the data shows in the spectra's panes.
        if isinstance(outcome, Exception) and not isinstance(outcome, InputError | CancelledError):
            raise outcome

    def _start_if_free(self) -> None:
        if not self._started and not self._session.stacking.spectra.pending:
            self._started = True
            self._timer.start()
            self._worker.start(partial(prepared_state, self._survey), self._finish)

    def _show_wait(self) -> None:
        text = (
            "Looking for statics, ground roll and bad traces. Velocities may be wrong until then."
        )
        self._notices.add(_TOPIC, text, {"Stop": self._worker.cancel})

    def _finish(self, outcome: tuple[ProjectState, list[str]] | Exception) -> None:
        then, self._waiting = self._waiting, None
        self._take(outcome)
        if then and not isinstance(outcome, CancelledError):
            self.finish(then)

    def _take(self, outcome: tuple[ProjectState, list[str]] | Exception) -> None:
        self._timer.stop()
        self._notices.remove(_TOPIC)
        if isinstance(outcome, InputError):
            self._notices.add_dismissible(_TOPIC, f"No steps could be chosen. {outcome.cause}")
        elif isinstance(outcome, Exception) and not isinstance(outcome, CancelledError):
            raise outcome
        if isinstance(outcome, Exception) or outcome[0].preprocessing == self._start.preprocessing:
            return
        (chosen, notes), state = outcome, self._session.state
        self._notices.remove("chosen")
        reasons = in_unit(
            " ".join(note for note in notes if not note.startswith("No ")), state.display.unit
        )
        if self._survey is not self._session.survey:  # Its unit or its shots have changed.
            self._survey, self._start, self._started = self._session.survey, state, False
            self._start_if_free()
        elif state.count or state.preprocessing != self._start.preprocessing:
            self._offered = chosen
            text = f"These steps were found after you began, and are not applied yet. {reasons}"
            self._notices.add_dismissible(_TOPIC, text, {"Apply": partial(self._apply, chosen)})
        else:
            self._apply(chosen)
            self._notices.add_dismissible(_TOPIC, f"{reasons} See the Prepare workspace.")

    def _apply(self, chosen: ProjectState) -> None:
        state, start, self._offered = self._session.state, self._start, None
        self._notices.remove(_TOPIC)
        steps = merged(state.preprocessing, start.preprocessing, chosen.preprocessing)
        if self._survey is self._session.survey:
            state = replace(_with_untouched(state, start, chosen), preprocessing=steps)
            self._applied = steps
            self._session.document.edit("choose the steps", state)


def _with_untouched(state: ProjectState, start: ProjectState, chosen: ProjectState) -> ProjectState:
    """With the `chosen` scan and picking, unless the user has changed them since the `start`."""
    names = (name for name in ("scan", "picking") if getattr(state, name) == getattr(start, name))
    return replace(state, **{name: getattr(chosen, name) for name in names})


def watch_geometry(session: Session, notices: NoticeBars, preparation: Preparation | None) -> None:
    """Statics that were found on a shot before it was mended are wrong for it afterwards."""

    def shots() -> LineGeometry:
        return replace(geometry_of(session.survey).unbinned, crossline_limit=None)

    def update() -> None:
        before, seen[0] = seen[0], shots()
        # After an undo, an edit of its own would take away the redo.
        if before == seen[0] or session.document.history.canRedo():
            return
        statics = session.state.preprocessing.running(Statics)
        if not (preparation and preparation.start_again()) and statics and statics.has_residuals:
            text = (
                "The statics were found before the shots were changed. See Prepare › Find statics."
            )
            notices.add_dismissible(_TOPIC, text)

    seen, timer = [shots()], QTimer(session, singleShot=True, interval=0)
    timer.timeout.connect(update)
    session.document.survey_changed.connect(timer.start)
