"""The dockable panes of an open project, and the workspaces that arrange them."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QByteArray, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from moveout_app.panes.parameters import ParametersPane
from moveout_app.panes.qc import QcPane
from moveout_app.state.desk import Desk
from moveout_app.views.result_plot import ResultPlot
from moveout_app.window.layouts import BOTTOM, LAYOUTS, SIDE, TOP, PaneKind

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_KINDS = {**TOP, **BOTTOM, **SIDE}


class Workspace(QMainWindow):
    switched = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self._desk, self.name = desk, next(iter(LAYOUTS))
        self.docks: dict[str, QDockWidget] = {}
        self._arrangements: dict[str, str] = {}
        self._settling = QTimer(self, singleShot=True, interval=0)
        self._settling.timeout.connect(self._number_time_axes)
        self._settling.timeout.connect(self._measure)
        self._sizes: dict[str, QRect] = {}
        self._measured_at = self.size()
        for name, kind in _KINDS.items():
            self._add(name, kind)

    @property
    def available(self) -> list[str]:
        """A stacked section has no gathers to work on."""
        return ["Phase"] if self._desk.survey.options.section else list(LAYOUTS)

    @property
    def qc(self) -> QcPane:
        pane = self.pane("qc")
        assert isinstance(pane, QcPane)
        return pane

    @property
    def arrangements(self) -> dict[str, str]:
        """Those of the workspaces that have been visited, by name."""
        state = bytes(self.saveState().toBase64().data()).decode()
        return {**self._arrangements, self.name: f"{state} {self.width()}x{self.height()}"}

    def pane(self, name: str) -> QWidget:
        """It is made when first needed, since making them all would delay every opening."""
        if pane := self.docks[name].widget():
            return pane
        pane = _KINDS[name].make(self._desk)
        policy = pane.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        pane.setSizePolicy(policy)
        self.docks[name].setWidget(pane)
        if isinstance(pane, ResultPlot):
            pane.reshaped.connect(self._settle_soon)
        return pane

    def restore(self, arrangements: object, name: object) -> None:
        """From what was stored, however old or damaged. The workspace must have its size."""
        if not isinstance(arrangements, Mapping):
            arrangements = {self.name: arrangements} if arrangements else {}
        self._arrangements = {key: str(state) for key, state in arrangements.items()}
        self._enter(name if isinstance(name, str) and name in self.available else self.available[0])

    def switch_to(self, name: str) -> None:
        if name != self.name and name in self.available:
            self._arrangements = self.arrangements
            self._enter(name)

    def reset(self) -> None:
        self._arrangements.pop(self.name, None)
        self._enter(self.name)

    def reveal(self, name: str) -> None:
        dock = self.docks[name]
        if dock.isHidden():
            dock.toggleViewAction().trigger()
        dock.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The plots share what a window gains or loses. Qt would give it all to the last pane."""
        super().resizeEvent(event)
        if not self._sizes:
            return
        old, side = self._measured_at, self._sizes.get("parameters", QRect())
        across = (self.width() - side.width()) / max(old.width() - side.width(), 1)
        widths = {
            name: place.width() * (1 if place.left() == side.left() and side.width() else across)
            for name, place in self._sizes.items()
        }
        self._resize(widths, _ACROSS)
        down = self.height() / old.height()
        self._resize({name: place.height() * down for name, place in self._sizes.items()}, _DOWN)

    def _enter(self, name: str) -> None:
        self.name, self._sizes = name, {}
        self.setUpdatesEnabled(False)
        self._place()
        if not self._arrange(self._arrangements.get(name, "")):
            self._size()
        self.setUpdatesEnabled(True)
        parameters = self.pane("parameters")
        assert isinstance(parameters, ParametersPane)
        parameters.show_pages(LAYOUTS[name].pages)
        self._desk.focus.turn_to(
            self._desk.imaging if LAYOUTS[name].migrated else self._desk.analysis
        )
        self.switched.emit(name)

    def _arrange(self, arrangement: str) -> bool:
        """Qt's state is in pixels, so it is restored at the size that it had, and then resized."""
        state, _, then = arrangement.partition(" ")
        now = self.size()
        if size := re.fullmatch(r"(\d{1,4})x(\d{1,4})", then):
            self.resize(int(size[1]), int(size[2]))
        restored = self.restoreState(QByteArray.fromBase64(state.encode()))
        if restored and self.size() != now:
            self._measure()
        self.resize(now)
        return restored

    def _add(self, name: str, kind: PaneKind) -> None:
        dock = self.docks[name] = QDockWidget(kind.title, self)
        dock.setObjectName(name)
        dock.hide()
        dock.visibilityChanged.connect(partial(self._follow_dock, name))
        dock.toggleViewAction().triggered.connect(self._share_width)
        dock.toggleViewAction().setText(kind.full_name or kind.title)
        dock.toggleViewAction().setIconText(kind.title)
        if kind.about:
            dock.toggleViewAction().setToolTip(kind.about)

    def _follow_dock(self, name: str, visible: bool) -> None:
        # A pane behind another's tab is only moved off the screen, and would go on computing.
        if visible or self.docks[name].widget():
            self.pane(name).setVisible(visible)
            self._settle_soon()

    def _place(self) -> None:
        docks, layout = self.docks, LAYOUTS[self.name]
        for dock in docks.values():
            if dock.isFloating():
                dock.setFloating(False)
            self.removeDockWidget(dock)
        top, bottom, side = ([docks[name] for name in part] for part in (TOP, BOTTOM, SIDE))
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, top[0])
        self.splitDockWidget(top[0], side[0], _ACROSS)
        self.splitDockWidget(top[0], bottom[0], _DOWN)
        for part, direction in ((top, _ACROSS), (bottom, _ACROSS), (side, _DOWN)):
            for first, second in pairwise(part):
                self.splitDockWidget(first, second, direction)
        for name in (*layout.shown, *layout.side):
            self.pane(name)
            docks[name].show()

    def _size(self) -> None:
        width, height = self.width(), self.height()
        side = max(self.docks["parameters"].minimumSizeHint().width(), min(width // 7, 320))
        form = 28 * self.fontMetrics().height()
        low = LAYOUTS[self.name].bottom * height
        self._resize({"parameters": side}, _ACROSS)
        if bottom := self._docked(BOTTOM):
            self._resize({self._docked(TOP)[0]: height - low, bottom[0]: low}, _DOWN)
        self._resize({"picks": max(height - form, 0.3 * height), "parameters": form}, _DOWN)
        self._share_width(side=side)

    def _share_width(self, _checked: bool = False, side: int = 0) -> None:
        """A pane that comes or goes leaves the others in proportion."""
        if not side and self._docked(["parameters"]):
            side = self.docks["parameters"].width()
        for row in (TOP, BOTTOM):
            names = self._docked(row)
            unit = (self.width() - side) / (sum(row[name].share for name in names) or 1)
            self._resize({name: unit * row[name].share - 3 for name in names}, _ACROSS)

    def _docked(self, names: Iterable[str]) -> list[str]:
        return [n for n in names if not (self.docks[n].isHidden() or self.docks[n].isFloating())]

    def _resize(self, sizes: dict[str, float], direction: Qt.Orientation) -> None:
        docks = [self.docks[name] for name in sizes]
        self.resizeDocks(docks, [round(size) for size in sizes.values()], direction)

    def _settle_soon(self) -> None:
        self._settling.start()

    def _measure(self) -> None:
        places = {name: self.docks[name].geometry() for name in self._docked(self.docks)}
        self._measured_at = self.size()
        self._sizes = {name: place for name, place in places.items() if place.left() >= 0}

    def _number_time_axes(self) -> None:
        """Panes that stand level, side by side, share the leftmost one's numbers."""
        plots = [plot for plot in self.findChildren(ResultPlot) if plot.isVisible()]
        places = {plot: plot.rect().translated(plot.mapToGlobal(QPoint())) for plot in plots}
        for plot, place in places.items():
            follows = any(
                (other.top(), other.bottom()) == (place.top(), place.bottom())
                and 0 < place.left() - other.right() < 20
                and beside.y_span is plot.y_span
                for beside, other in places.items()
            )
            plot.show_y_numbers(not follows)
