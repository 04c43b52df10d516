"""Uncertainty vectors over a section, true to its axes, with their key."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor

from moveout.display import UncertaintyVectors, cdps_per_metre, round_below
from moveout.migration.plan import MigrationPlan
from moveout_app.document import Session
from moveout_app.plots import PlotPainter
from moveout_app.theme import HALO, PICK
from moveout_app.workspaces.image.maps import quantity_text, unit_of

ACROSS, DOWN = "#ffd21f", "#2be8ff"
_SAMPLE_PIXELS = 13


def draw_vectors(
    painter: PlotPainter, session: Session, bars: UncertaintyVectors, plan: MigrationPlan
) -> None:
    frame, shown = painter.frame, session.state.uncertainty_display
    axes = [axis for axis in "xt" if axis in shown.vectors and shown.vectors != "none"]
    if not axes:
        return
    per_cdp = frame.width / (frame.right - frame.left)
    per_second = frame.height / (frame.bottom - frame.top)
    factor = shown.exaggeration or bars.exaggeration(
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
        painter.lines(lines, HALO, 3.2)
        painter.lines(lines, ACROSS if across else DOWN, 1.6)
        quantity = shown.quantity.along(axis)
        scale = per_cdp * cdps_per_metre(plan) if across else per_second
        unit = unit_of(quantity, session)[1]
        size = unit * round_below(_SAMPLE_PIXELS / (factor * scale * unit))
        samples.append(
            (across, size * factor * scale, f"±{quantity_text(size, quantity, session)}")
        )
    name = "Width" if shown.quantity.is_width else "Standard error"
    _draw_key(painter, f"{name}, drawn × {factor:g}", samples)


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
        painter.lines([line.translated(left + room / 2, middle)], ACROSS if across else DOWN, 1.6)
        qpainter.drawText(QPointF(left + room, baseline), text)
        left += room + metrics.horizontalAdvance(text)
