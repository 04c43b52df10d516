"""The dockable panes of an open project, and the workspaces that arrange them."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QByteArray, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from moveout_app.document import Session
from moveout_app.plots import ResultPlot
from moveout_app.shell.parameters_pane import ParametersPane
from moveout_app.shell.plugins import (
    Area,
    PaneSpec,
    Workspace,
    pane_specs,
    plugins,
    usual_workspace,
    workspaces,
)

_HORIZONTAL, _VERTICAL = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class DockArea(QMainWindow):
    """Holds a dock for every pane, and keeps an arrangement of them for each workspace."""

    switched = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self._session, self.name = session, usual_workspace()
        self._top, self._bottom, self._side = map(pane_specs, Area)
        self._side["parameters"] = PaneSpec("Parameters", ParametersPane)
        self._specs = self._top | self._bottom | self._side
        self.docks: dict[str, QDockWidget] = {}
        self._arrangements: dict[str, str] = {}
        self._layout_timer = QTimer(self, singleShot=True, interval=0)
        self._layout_timer.timeout.connect(self._share_y_axes)
        self._layout_timer.timeout.connect(self._record_sizes)
        self._sizes: dict[str, QRect] = {}
        self._recorded_size = self.size()
        for name, spec in self._specs.items():
            self._make_dock(name, spec)

    @property
    def available(self) -> list[str]:
        """The workspaces that suit the data: a stacked section has no gathers to work on."""
        section = self._session.survey.options.section
        suitable = (plugin for plugin in plugins() if not (section and plugin.needs_gathers))
        return [name for plugin in suitable for name in plugin.workspaces]

    @property
    def workspace(self) -> Workspace:
        return workspaces()[self.name]

    @property
    def arrangements(self) -> dict[str, str]:
        """Those of the workspaces that have been visited, by name."""
        state = bytes(self.saveState().toBase64().data()).decode()
        return {**self._arrangements, self.name: f"{state} {self.width()}x{self.height()}"}

    def pane(self, name: str) -> QWidget:
        """It is made when first needed, since making them all would delay every opening."""
        if pane := self.docks[name].widget():
            return pane
        pane = self._specs[name].make(self._session)
        policy = pane.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        pane.setSizePolicy(policy)
        self.docks[name].setWidget(pane)
        if isinstance(pane, ResultPlot):
            pane.resized.connect(self._on_layout_changed)
        return pane

    def restore(self, arrangements: object, name: object) -> None:
        """From what was stored, however old or damaged. The workspace must have its size."""
        if not isinstance(arrangements, Mapping):
            arrangements = {self.name: arrangements} if arrangements else {}
        self._arrangements = {key: str(state) for key, state in arrangements.items()}
        self._load(name if isinstance(name, str) and name in self.available else self._default())

    def switch_to(self, name: str) -> None:
        if name != self.name and name in self.available:
            self._arrangements = self.arrangements
            self._load(name)

    def reset(self) -> None:
        self._arrangements.pop(self.name, None)
        self._load(self.name)

    def show_pane(self, name: str) -> None:
        dock = self.docks[name]
        if dock.isHidden():
            dock.toggleViewAction().trigger()
        dock.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The plots share what a window gains or loses. Qt would give it all to the last pane."""
        super().resizeEvent(event)
        if not self._sizes:
            return
        old, side = self._recorded_size, self._sizes.get("parameters", QRect())
        across = (self.width() - side.width()) / max(old.width() - side.width(), 1)
        widths = {
            name: place.width() * (1 if place.left() == side.left() and side.width() else across)
            for name, place in self._sizes.items()
        }
        self._resize(widths, _HORIZONTAL)
        down = self.height() / old.height()
        self._resize(
            {name: place.height() * down for name, place in self._sizes.items()}, _VERTICAL
        )

    def _default(self) -> str:
        for name in self.available:
            suits = workspaces()[name].default_for
            if suits and suits(self._session.state):
                return name
        return usual_workspace() if usual_workspace() in self.available else self.available[0]

    def _load(self, name: str) -> None:
        self.name, self._sizes = name, {}
        self.setUpdatesEnabled(False)
        self._add_docks()
        if not self._restore_state(self._arrangements.get(name, "")):
            self._set_default_sizes()
        self.setUpdatesEnabled(True)
        parameters = self.pane("parameters")
        assert isinstance(parameters, ParametersPane)
        parameters.show_pages(self.workspace.pages)
        self._session.activate(self.workspace.analysis.of(self._session))
        self.switched.emit()

    def _restore_state(self, arrangement: str) -> bool:
        """Qt's state is in pixels, so it is restored at the size that it had, and then resized."""
        state, _, then = arrangement.partition(" ")
        now = self.size()
        if size := re.fullmatch(r"(\d{1,4})x(\d{1,4})", then):
            self.resize(int(size[1]), int(size[2]))
        restored = self.restoreState(QByteArray.fromBase64(state.encode()))
        if restored and self.size() != now:
            self._record_sizes()
        self.resize(now)
        return restored

    def _make_dock(self, name: str, spec: PaneSpec) -> None:
        dock = self.docks[name] = QDockWidget(spec.title, self)
        dock.setObjectName(name)
        dock.hide()
        dock.visibilityChanged.connect(partial(self._on_visibility_changed, name))
        dock.toggleViewAction().triggered.connect(self._share_width)
        dock.toggleViewAction().setText(spec.menu_text or spec.title)
        dock.toggleViewAction().setIconText(spec.title)
        if spec.tooltip:
            dock.toggleViewAction().setToolTip(spec.tooltip)

    def _on_visibility_changed(self, name: str, visible: bool) -> None:
        # A pane behind another's tab is only moved off the screen, and would go on computing.
        if visible or self.docks[name].widget():
            self.pane(name).setVisible(visible)
            self._on_layout_changed()

    def _add_docks(self) -> None:
        docks, areas = self.docks, (self._top, self._bottom, self._side)
        for dock in docks.values():
            if dock.isFloating():
                dock.setFloating(False)
            self.removeDockWidget(dock)
        top, bottom, side = ([docks[name] for name in part] for part in areas)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, top[0])
        self.splitDockWidget(top[0], side[0], _HORIZONTAL)
        self.splitDockWidget(top[0], bottom[0], _VERTICAL)
        for part, direction in ((top, _HORIZONTAL), (bottom, _HORIZONTAL), (side, _VERTICAL)):
            for first, second in pairwise(part):
                self.splitDockWidget(first, second, direction)
        for name in (*self.workspace.panes, "parameters"):
            self.pane(name)
            docks[name].show()

    def _set_default_sizes(self) -> None:
        width, height = self.width(), self.height()
        side = max(self.docks["parameters"].minimumSizeHint().width(), min(width // 7, 320))
        form = max(25 * self.fontMetrics().height(), 0.55 * height)
        low = self.workspace.bottom_share * height
        self._resize({"parameters": side}, _HORIZONTAL)
        if bottom := self._docked(self._bottom):
            self._resize({self._docked(self._top)[0]: height - low, bottom[0]: low}, _VERTICAL)
        heights = dict.fromkeys(self._side, max(height - form, 0.3 * height))
        self._resize(heights | {"parameters": form}, _VERTICAL)
        self._share_width(side=side)

    def _share_width(self, _checked: bool = False, side: int = 0) -> None:
        """A pane that comes or goes leaves the others in proportion."""
        if not side and self._docked(["parameters"]):
            side = self.docks["parameters"].width()
        for row in (self._top, self._bottom):
            names = self._docked(row)
            unit = (self.width() - side) / (sum(row[name].stretch for name in names) or 1)
            self._resize({name: unit * row[name].stretch - 3 for name in names}, _HORIZONTAL)

    def _docked(self, names: Iterable[str]) -> list[str]:
        return [n for n in names if not (self.docks[n].isHidden() or self.docks[n].isFloating())]

    def _resize(self, sizes: dict[str, float], direction: Qt.Orientation) -> None:
        docks = [self.docks[name] for name in sizes]
        self.resizeDocks(docks, [round(size) for size in sizes.values()], direction)

    def _on_layout_changed(self) -> None:
        self._layout_timer.start()

    def _record_sizes(self) -> None:
        places = {name: self.docks[name].geometry() for name in self._docked(self.docks)}
        self._recorded_size = self.size()
        self._sizes = {name: place for name, place in places.items() if place.left() >= 0}

    def _share_y_axes(self) -> None:
        """Panes that stand level, side by side, share the leftmost one's numbers."""
        plots = [plot for plot in self.findChildren(ResultPlot) if plot.isVisible()]
        places = {plot: plot.rect().translated(plot.mapToGlobal(QPoint())) for plot in plots}
        for plot, place in places.items():
            follows = any(
                (other.top(), other.bottom()) == (place.top(), place.bottom())
                and 0 < place.left() - other.right() < 20
                and beside.y_range is plot.y_range
                for beside, other in places.items()
            )
            plot.show_y_numbers(not follows)
