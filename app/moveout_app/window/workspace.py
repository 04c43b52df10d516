"""The dockable panes of an open project, and their arrangement."""

from itertools import pairwise

from PySide6.QtCore import QByteArray, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from moveout.spectra.parameters import Measure
from moveout_app.panes.dix import DixPane
from moveout_app.panes.gather import GatherPane
from moveout_app.panes.navigator import NavigatorPane
from moveout_app.panes.nmo import NmoPane
from moveout_app.panes.parameters import ParametersPane
from moveout_app.panes.pick_table import PickTablePane
from moveout_app.panes.slice import SlicePane
from moveout_app.panes.spectrum import SpectrumPane
from moveout_app.state.desk import Desk
from moveout_app.views.measures import DESCRIPTIONS, NAMES
from moveout_app.views.time_plot import TimePlot

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
# The panes that run down the time axis, from left to right, with their shares of the width.
_ROW = {"gather": 1.25, "nmo": 0.95, **{measure.value: 1.0 for measure in Measure}, "dix": 0.7}


class Workspace(QMainWindow):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self.docks: dict[str, QDockWidget] = {}
        self._aligning = QTimer(self, singleShot=True, interval=0)
        self._aligning.timeout.connect(self._number_time_axes)
        self._aligning.timeout.connect(self._measure)
        self._sizes: dict[str, QRect] = {}
        self._measured_at = self.size()
        self._add("gather", "Gather", GatherPane(desk))
        self._add("nmo", "NMO", NmoPane(desk))
        for measure in Measure:
            self._add(measure.value, NAMES[measure], SpectrumPane(desk, measure))
            self.docks[measure].toggleViewAction().setToolTip(DESCRIPTIONS[measure])
        self._add("dix", "Interval", DixPane(desk))
        self._add("navigator", "Line", NavigatorPane(desk))
        self._add("slice", "Slice", SlicePane(desk))
        self._add("picks", "Picks", PickTablePane(desk))
        self._add("parameters", "Parameters", ParametersPane(desk))
        self._place()

    @property
    def arrangement(self) -> str:
        return bytes(self.saveState().toBase64().data()).decode()

    def arrange(self, arrangement: object = None) -> None:
        """Restore a saved `arrangement`, or the standard one. The workspace must have its size."""
        self._sizes = {}
        saved = QByteArray.fromBase64(str(arrangement or "").encode())
        if not self.restoreState(saved):
            self._place()
            self._size()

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

    def _measure(self) -> None:
        docked = {n: d for n, d in self.docks.items() if d.isVisible() and not d.isFloating()}
        self._measured_at = self.size()
        self._sizes = {n: d.geometry() for n, d in docked.items() if d.geometry().left() >= 0}

    def _add(self, name: str, title: str, pane: QWidget) -> None:
        dock = self.docks[name] = QDockWidget(title, self)
        dock.setObjectName(name)
        dock.setWidget(pane)
        dock.visibilityChanged.connect(self._align_soon)
        if name in _ROW:
            dock.toggleViewAction().triggered.connect(self._share_width)
        if isinstance(pane, TimePlot):
            pane.reshaped.connect(self._align_soon)

    def _place(self) -> None:
        docks, area = self.docks, Qt.DockWidgetArea
        for dock in docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        row = [docks[name] for name in _ROW]
        self.addDockWidget(area.LeftDockWidgetArea, row[0])
        self.splitDockWidget(row[0], docks["picks"], _ACROSS)
        self.splitDockWidget(row[0], docks["navigator"], _DOWN)
        self.splitDockWidget(docks["navigator"], docks["slice"], _ACROSS)
        for left, right in pairwise(row):
            self.splitDockWidget(left, right, _ACROSS)
        self.splitDockWidget(docks["picks"], docks["parameters"], _DOWN)
        for name, dock in docks.items():
            dock.setVisible(name != Measure.AB)

    def _size(self) -> None:
        docks, width, height = self.docks, self.width(), self.height()
        side = max(docks["parameters"].minimumSizeHint().width(), min(width // 7, 320))
        form = 28 * self.fontMetrics().height()
        self._resize({"navigator": (width - side) / 2, "slice": (width - side) / 2}, _ACROSS)
        self._resize({"picks": side}, _ACROSS)
        self._resize({"gather": 0.79 * height, "navigator": 0.21 * height}, _DOWN)
        self._resize({"picks": max(height - form, 0.3 * height), "parameters": form}, _DOWN)
        self._share_width(total=width - side)

    def _share_width(self, _checked: bool = False, total: int = 0) -> None:
        """A pane that comes or goes leaves the others in proportion."""
        row = [n for n in _ROW if not (self.docks[n].isHidden() or self.docks[n].isFloating())]
        total = total or self.width() - self.docks["parameters"].width()
        shares = sum(_ROW[name] for name in row)
        self._resize({name: total * _ROW[name] / shares - 3 for name in row}, _ACROSS)

    def _resize(self, sizes: dict[str, float], direction: Qt.Orientation) -> None:
        docks = [self.docks[name] for name in sizes]
        self.resizeDocks(docks, [round(size) for size in sizes.values()], direction)

    def _align_soon(self) -> None:
        self._aligning.start()

    def _number_time_axes(self) -> None:
        """Panes that stand level, side by side, share the leftmost one's numbers."""
        plots = self.findChildren(TimePlot)
        plots = [plot for plot in plots if not plot.viewport().visibleRegion().isEmpty()]
        places = {plot: plot.rect().translated(plot.mapToGlobal(QPoint())) for plot in plots}
        for plot, place in places.items():
            follows = any(
                (other.top(), other.bottom()) == (place.top(), place.bottom())
                and 0 < place.left() - other.right() < 20
                for other in places.values()
            )
            plot.show_y_numbers(not follows)
