"""Uncertainty vectors over a section, true to its axes, with their key."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor

from moveout.display.uncertainty import UncertaintyVectors, cdps_a_metre, round_below
from moveout.migration.plan import MigrationPlan
from moveout_app.state.desk import Desk
from moveout_app.theme import HALO, PICK
from moveout_app.views.cube_plot import amount, unit_of
from moveout_app.views.sketch import Sketch

ACROSS, DOWN = "#ffd21f", "#2be8ff"
_SAMPLE_PIXELS = 13


def draw_vectors(sketch: Sketch, desk: Desk, bars: UncertaintyVectors, plan: MigrationPlan) -> None:
    frame, shown = sketch.frame, desk.state.uncertainty_display
    ways = [way for way in "xt" if way in shown.vectors and shown.vectors != "none"]
    if not ways:
        return
    a_cdp, a_second = (
        frame.width / (frame.right - frame.left),
        frame.height / (frame.bottom - frame.top),
    )
    factor = shown.exaggeration or bars.exaggeration(
        a_cdp * ("x" in ways), a_second * ("t" in ways)
    )
    bars = bars.thinned(a_cdp * (plan.cdps[1] - plan.cdps[0]), a_second)
    x, y = frame.across(bars.cdps), frame.down(bars.times)
    seen = (x >= 0) & (x <= frame.width) & (y >= 0) & (y <= frame.height)
    samples = []
    for way in ways:
        across = way == "x"
        half = factor * (bars.across * a_cdp if across else bars.down * a_second).clip(0, 1e4)
        ends = [x - half, y, x + half, y] if across else [x, y - half, x, y + half]
        lines = [QLineF(*row) for row in np.transpose(ends)[seen].tolist()]
        sketch.lines(lines, HALO, 3.2)
        sketch.lines(lines, ACROSS if across else DOWN, 1.6)
        quantity, scale = (
            shown.quantity.along(way),
            a_cdp * cdps_a_metre(plan) if across else a_second,
        )
        unit = unit_of(quantity, desk)[1]
        size = unit * round_below(_SAMPLE_PIXELS / (factor * scale * unit))
        samples.append((across, size * factor * scale, f"±{amount(size, quantity, desk)}"))
    name = "Width" if shown.quantity.is_width else "Standard error"
    _draw_key(sketch, f"{name}, drawn × {factor:g}", samples)


def _draw_key(sketch: Sketch, title: str, samples: list[tuple[bool, float, str]]) -> None:
    painter, metrics = sketch.painter, sketch.painter.fontMetrics()
    middle, room = _SAMPLE_PIXELS + 2, 2 * _SAMPLE_PIXELS + 12
    width = metrics.horizontalAdvance(title) + 14
    width += sum(room + metrics.horizontalAdvance(text) for *_, text in samples)
    left, baseline = sketch.frame.width - width, middle + metrics.capHeight() / 2
    painter.fillRect(QRectF(left, 0, width, 2 * middle), QColor(HALO))
    painter.setPen(QColor(PICK))
    painter.drawText(QPointF(left + 6, baseline), title)
    left += metrics.horizontalAdvance(title) + 8
    for across, half, text in samples:
        line = QLineF(-half, 0, half, 0) if across else QLineF(0, -half, 0, half)
        sketch.lines([line.translated(left + room / 2, middle)], ACROSS if across else DOWN, 1.6)
        painter.drawText(QPointF(left + room, baseline), text)
        left += room + metrics.horizontalAdvance(text)
