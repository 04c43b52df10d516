"""Velocity functions, drawn over a plot of velocity against time."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QLineF, QPointF

from moveout.data import Pick, VelocityFunction
from moveout.velocity.dix import dix_intervals
from moveout_app.document import Session, VelocityAnalysis
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.theme import AFTER, BEFORE, GUIDE, HALO, IMPOSSIBLE, PICK, SELECTED

MARKER_RADIUS = 5.0
LegendEntry = tuple[str, str, bool]


def draw_references(
    painter: PlotPainter, session: Session, analysis: VelocityAnalysis
) -> list[LegendEntry]:
    """Draw the functions that stand beside the picks, and return their key."""
    references, cdp = analysis.references, session.cursor.cdp
    lines = [
        *(
            (f"CDP {at}", BEFORE if at < cdp else AFTER, False, f)
            for at, f in references.neighbours.items()
        ),
        ("Interpolated", PICK, True, references.interpolated),
        (analysis.names[1], GUIDE, False, references.guide),
        *(("Corridor", GUIDE, True, edge) for edge in references.corridor),
    ]
    frame = painter.frame
    for _, colour, dashed, function in lines:
        if function:
            picks = function.picks
            top, bottom = min(frame.top, picks[0].time), max(frame.bottom, picks[-1].time)
            times = [top, *function.times, bottom]
            velocities = [picks[0].velocity, *function.velocities, picks[-1].velocity]
            painter.curve(velocities, times, faded(colour, 0.9), 1.0, dashed)
    return list(dict.fromkeys(line[:3] for line in lines if line[3]))


def draw_picks(painter: PlotPainter, session: Session, analysis: VelocityAnalysis) -> None:
    """Automatic picks are diamonds, and a link with no real interval velocity is red."""
    editor, frame = analysis.editor, painter.frame
    if not (function := editor.function):
        return
    places = [frame.to_pixel(pick.velocity, pick.time) for pick in function]
    above = QPointF(places[0].x(), min(places[0].y(), 0) - MARKER_RADIUS)
    for place, interval in zip(places, dix_intervals(function), strict=True):
        colour, width = (PICK, 1.2) if interval.velocity else (IMPOSSIBLE, 2.4)
        painter.link(above, place, MARKER_RADIUS, colour, width)
        above = place
    below = QPointF(above.x(), max(above.y(), frame.height) + MARKER_RADIUS)
    painter.link(above, below, MARKER_RADIUS, PICK, 1.2)
    if session.state.display.error_bars:
        _draw_error_bars(painter, function, analysis.sigmas)
    for pick in function:
        colour = SELECTED if pick == editor.selected else PICK
        radius = MARKER_RADIUS + 1.5 * (pick == editor.hovered)
        painter.marker(pick.velocity, pick.time, radius, colour, pick.automatic)


def _draw_error_bars(
    painter: PlotPainter, function: VelocityFunction, sigmas: Mapping[Pick, float]
) -> None:
    lines = []
    for pick in function:
        if math.isfinite(sigma := sigmas.get(pick, math.nan)):
            left, right = (painter.frame.pixel_x(pick.velocity + side) for side in (-sigma, sigma))
            row = painter.frame.pixel_y(pick.time)
            lines += [QLineF(left, row, right, row)]
            if right - left > 3:
                lines += [QLineF(end, row - 2.5, end, row + 2.5) for end in (left, right)]
    painter.lines(lines, HALO, 2.6)
    painter.lines(lines, PICK, 1.1)
