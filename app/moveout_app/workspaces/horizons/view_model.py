"""The section in depth, the realisation on show, and the chosen high."""

from PySide6.QtCore import QSignalBlocker, QTimer

from moveout.data import significant
from moveout.depth.horizons.conversion import REALISATIONS, HorizonDepth
from moveout.depth.horizons.highs import High
from moveout.display import Panel
from moveout.display.horizons import DepthView
from moveout.workflows.image import cube_key, image_section
from moveout.workflows.results import Section
from moveout_app.document import AxisRange, Session, ViewModel
from moveout_app.jobs import AsyncResult, Request

_FRAME_MS = 300


class HorizonsViewModel(ViewModel):
    """`realisation` is the one that is asked for while they are animated, and otherwise None."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.range = AxisRange(self, 0, 1000)
        self.realisation: int | None = None
        self.section = AsyncResult[tuple[int | None, Panel]](self, 1)
        self._image = AsyncResult[Section](self, 1)
        self._chosen: tuple[str, float] | None = None
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._step)
        for source in (session.depths, session.stack, self._image):
            source.changed.connect(self.refresh)
        self.section.changed.connect(self.changed)
        session.horizons.changed.connect(self.changed)
        session.results_changed.connect(self._look_for_image)
        self.cursor.zoom_reset.connect(self.range.reset)

    @property
    def view(self) -> DepthView | None:
        return self.session.depths.view.value

    @property
    def current(self) -> HorizonDepth | None:
        horizon = self.session.horizons.current
        return self.view.depths.get(horizon.name) if self.view and horizon else None

    @property
    def high(self) -> High | None:
        """It is found again in each new view, so that it follows an edit."""
        view, current = self.view, self.current
        if view and current and self._chosen and self._chosen[0] == current.horizon.name:
            return view.conversion.high_near(view.highs[self._chosen[0]], self._chosen[1])
        return None

    @property
    def shows_image(self) -> bool:
        return self._image.value is not None

    def choose_high(self, name: str, cdp: float) -> None:
        self._chosen = name, cdp
        self.session.horizons.select(name)
        if self.view and self.view.conversion.field.has_errors and not self.high:
            self.document.status_message.emit(f"{name} has no high here.")

    def animate(self, on: bool) -> None:
        self.realisation = 0 if on else None
        if on:
            self._timer.start()
        self.refresh()

    def refresh(self) -> None:
        view, line = self.view, self.document.line
        wanted = view and self.panes.showing(self.section)
        still = view and not view.conversion.field.has_errors
        if still or self.realisation is None or not self.panes.any_visible:
            self.realisation = None
            self._timer.stop()
        image = None
        if wanted and view and view.conversion.field.migrated:
            made_of = cube_key(line), line.state.migration_picks
            image = Request(line.survey, image_section, line, key=made_of)
        self._request_image(image)
        source = self._image.value or (None if self._image.pending else self.session.stack.panel)
        if view:
            self.range.set_limits(0, significant(view.down.end))
        if not (view and wanted and source):
            self.section.request(None)
        else:
            arguments, key = (source.samples, line.survey.time), (view, source, self.realisation)
            self.section.request(
                Request(
                    line.survey, DepthView.stretched, view, *arguments, self.realisation, key=key
                )
            )
        self.changed.emit()

    def _request_image(self, request: Request | None) -> None:
        with QSignalBlocker(self._image):  # Or it would call `refresh` again from within.
            self._image.request(request)

    def _look_for_image(self) -> None:
        self._request_image(None)
        self.refresh()

    def _step(self) -> None:
        if self.realisation is not None and not self.section.pending:
            self.realisation = (self.realisation + 1) % REALISATIONS
            self.refresh()
