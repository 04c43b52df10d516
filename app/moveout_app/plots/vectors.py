"""Uncertainty vectors over a section, true to its axes, with their key."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor

from moveout.data import significant
from moveout.display import UncertaintyVectors, cdps_per_metre, round_below
from moveout.migration.plan import MigrationPlan
from moveout.migration.uncertainty import Quantity
from moveout_app.document import Session
from moveout_app.plots.painter import PlotPainter
from moveout_app.theme import HALO, PICK

ACROSS, DOWN = "#ffd21f", "#2be8ff"
NO_SIGNAL = "#b9bfc8"
_SAMPLE_PIXELS = 10


def unit_of(quantity: Quantity, session: Session) -> tuple[str, float]:
    """The name and size of the unit that `quantity` is shown in."""
    if quantity.unit == "s":
        return "ms", 0.001
    return quantity.unit.replace("m", session.unit), session.unit.metres


def quantity_text(value: float, quantity: Quantity, session: Session, digits: int = 3) -> str:
    name, size = unit_of(quantity, session)
    return f"{significant(value / size, digits):g} {name}".replace("-", "−")


def draw_vectors(
    painter: PlotPainter,
    session: Session,
    bars: UncertaintyVectors,
    plan: MigrationPlan,
    like: UncertaintyVectors | None = None,
) -> None:
    """At a scale that suits them, or those that they are to be `like`."""
    frame, shown = painter.frame, session.state.uncertainty_display
    axes = [axis for axis in "xt" if axis in shown.vectors and shown.vectors != "none"]
    if not axes:
        return
    per_cdp = frame.width / (frame.right - frame.left)
    per_second = frame.height / (frame.bottom - frame.top)
    factor = shown.exaggeration or (like or bars).exaggeration(
        per_cdp * ("x" in axes), per_second * ("t" in axes)
    )
    bars = bars.thinned(per_cdp * (plan.cdps[1] - plan.cdps[0]), per_second)
    x, y = frame.pixel_x(bars.cdps), frame.pixel_y(bars.times)
    seen = (x >= 0) & (x <= frame.width) & (y >= 0) & (y <= frame.height)
    samples = []
    for axis in axes:
        across = axis == "x"
        half = factor * (bars.across * per_cdp if across else bars.down * per_second).clip(0, 1e4)
        ends = [x - half, y, x + half, y] if across else [x, y - half, x, y + half]
        lines = [QLineF(*row) for row in np.transpose(ends)[seen].tolist()]
        painter.lines(lines, HALO, 2.6)
        painter.lines(lines, ACROSS if across else DOWN, 1.3)
        quantity = shown.vector_quantity.along(axis)
        scale = per_cdp * cdps_per_metre(plan) if across else per_second
        unit = unit_of(quantity, session)[1]
        size = unit * round_below(_SAMPLE_PIXELS / (factor * scale * unit))
        samples.append(
            (across, size * factor * scale, f"±{quantity_text(size, quantity, session)}")
        )
    name = "Width" if shown.vector_width else "Standard error"
    _draw_key(painter, f"{name} × {factor:g}", samples)


def _draw_key(painter: PlotPainter, title: str, samples: list[tuple[bool, float, str]]) -> None:
    qpainter, metrics = painter.qpainter, painter.qpainter.fontMetrics()
    middle, room = _SAMPLE_PIXELS + 2, 2 * _SAMPLE_PIXELS + 12
    width = metrics.horizontalAdvance(title) + 14
    width += sum(room + metrics.horizontalAdvance(text) for *_, text in samples)
    left, baseline = painter.frame.width - width, middle + metrics.capHeight() / 2
    qpainter.fillRect(QRectF(left, 0, width, 2 * middle), QColor(HALO))
    qpainter.setPen(QColor(PICK))
    qpainter.drawText(QPointF(left + 6, baseline), title)
    left += metrics.horizontalAdvance(title) + 8
    for across, half, text in samples:
        line = QLineF(-half, 0, half, 0) if across else QLineF(0, -half, 0, half)
        painter.lines([line.translated(left + room / 2, middle)], ACROSS if across else DOWN, 1.3)
        qpainter.drawText(QPointF(left + room, baseline), text)
        left += room + metrics.horizontalAdvance(text)
