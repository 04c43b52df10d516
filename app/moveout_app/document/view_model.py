"""State and results behind panes, computed only while one of those panes is on screen."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Self, cast

from PySide6.QtCore import QEvent, QObject, Signal

from moveout_app.jobs import AsyncResult, Request, Value

if TYPE_CHECKING:
    from moveout_app.document.session import Session


class VisiblePanes(QObject):
    """Tracks which of some panes are on screen, and what each of them shows."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._contents: dict[int, object] = {}
        self._visible: set[int] = set()

    @property
    def any_visible(self) -> bool:
        return bool(self._visible)

    def add(self, pane: QObject, content: object = None) -> None:
        self._contents[id(pane)] = content
        pane.installEventFilter(self)

    def showing(self, content: object) -> bool:
        return any(self._contents[pane] == content for pane in self._visible)

    def eventFilter(self, pane: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._visible.add(id(pane))
            self.changed.emit()
        # Minimising the window is spontaneous, and should keep the results.
        elif event.type() == QEvent.Type.Hide and not event.spontaneous():
            self._visible.discard(id(pane))
            self.changed.emit()
        return False


class ViewModel(QObject):
    """What several panes share that is not in the project file: results, runs and selections.

    A session has one of each subclass, which `of` finds. Panes add themselves to `panes`, and
    `refresh` requests results only for those that are visible.
    """

    changed = Signal()

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.session, self.document, self.cursor = session, session.document, session.cursor
        self.panes = VisiblePanes(self)
        self.panes.changed.connect(self.refresh)
        session.view_models[type(self)] = self

    @classmethod
    def of(cls, session: "Session") -> Self:
        return cast(Self, session.view_models[cls])

    def refresh(self) -> None:
        """Request what the visible panes need. Called whenever one is shown or hidden."""


class PaneResult(AsyncResult[Value]):
    """A result that only one pane needs. It is requested again after every edit and move."""

    def __init__(self, session: "Session", make_request: Callable[[], Request | None]) -> None:
        super().__init__(session, cache_size=2)
        self._session, self._make_request = session, make_request
        self.panes = VisiblePanes(self)
        self.panes.changed.connect(self.refresh)
        session.picks_changed.connect(self.refresh)

    def refresh(self) -> None:
        if not self.panes.any_visible:
            self.request(None)
        elif not self._session.active.editor.dragging:
            self.request(self._make_request())
