"""The visible stretch of an axis."""

from PySide6.QtCore import QObject, Signal

_DEEPEST_ZOOM = 500


class AxisRange(QObject):
    """From `low` to `high`, within `limits`. Panes that share one zoom and pan together."""

    changed = Signal()

    def __init__(self, parent: QObject | None, low: float = 0.0, high: float = 1.0) -> None:
        super().__init__(parent)
        self.low, self.high = self.limits = (low, high)
        self._home: tuple[float, float] | None = None

    @property
    def width(self) -> float:
        return self.high - self.low

    def set_range(self, low: float, high: float) -> None:
        """Show as much of `low` to `high` as the limits allow, keeping the width if they do."""
        first, last = self.limits
        width = max(high - low, (last - first) / _DEEPEST_ZOOM)
        if width < last - first:
            first = min(max(low, first), last - width)
            last = first + width
        if (first, last) != (self.low, self.high):
            self.low, self.high = first, last
            self.changed.emit()

    def zoom(self, about: float, factor: float) -> None:
        factor = max(factor, (self.limits[1] - self.limits[0]) / _DEEPEST_ZOOM / self.width)
        self.set_range(about + (self.low - about) * factor, about + (self.high - about) * factor)

    def pan(self, distance: float) -> None:
        self.set_range(self.low + distance, self.high + distance)

    def ensure_visible(self, value: float) -> None:
        if not self.low <= value <= self.high:
            self.pan(value - (self.low + self.high) / 2)

    def reset(self) -> None:
        self.set_range(*self._home or self.limits)

    def set_home(self, low: float, high: float) -> None:
        """Show this part of the limits, now and at every reset."""
        self._home = low, high
        self.reset()

    def set_limits(self, low: float, high: float) -> None:
        if (low, high) != self.limits:
            self.limits = (low, high)
            self.reset()
