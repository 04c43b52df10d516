"""Velocity functions, drawn over a plot of velocity against time."""

import math
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QLineF, QPointF

from moveout.data import Floats, Pick, VelocityFunction
from moveout.velocity.dix import dix_intervals
from moveout_app.document import Session, VelocityAnalysis
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.theme import (
    AFTER,
    BEFORE,
    GUIDE,
    HALO,
    IMPOSSIBLE,
    MULTIPLE,
    PICK,
    RIVAL,
    SELECTED,
    WELL,
)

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
    key = list(dict.fromkeys(line[:3] for line in lines if line[3]))
    if here := session.depths.well_here:
        painter.thin_curve(here[1].rms, here[1].times[1:], WELL)
        key.append((here[0].name, WELL, False))
    if curves := analysis.curves:
        key.insert(0, ("Field ± 2σ" if session.state.display.error_bars else "Field", PICK, False))
        others = [("Rival trend", RIVAL, curves.rival)]
        others += [("Multiples", MULTIPLE, each) for each in curves.multiples]
        for name, colour, curve in others:
            ends = np.flatnonzero(np.diff(np.isfinite(curve), prepend=False, append=False))
            for run in map(slice, ends[::2], ends[1::2]):
                painter.curve(curve[run], curves.times[run], colour, 1.3, dashed=True)
                key.append((name, colour, True))
    return list(dict.fromkeys(key))


def draw_band(
    painter: PlotPainter, times: Floats, middle: Floats, sigma: Floats, colour: str
) -> None:
    """Two standard errors to each side."""
    edges = np.r_[middle - 2 * sigma, (middle + 2 * sigma)[::-1]]
    painter.area(edges, np.r_[times, times[::-1]], colour)


def draw_picks(painter: PlotPainter, session: Session, analysis: VelocityAnalysis) -> None:
    """Automatic picks are diamonds, and a link with no real interval velocity is red."""
    editor, frame, curves = analysis.editor, painter.frame, analysis.curves
    function, errors = editor.function, session.state.display.error_bars
    if curves:
        if errors:
            draw_band(painter, curves.times, curves.rms, curves.sigma_rms, faded(PICK, 0.2))
        painter.thin_curve(curves.rms, curves.times, PICK)
    if not function:
        return
    places = [frame.to_pixel(pick.velocity, pick.time) for pick in function]
    above = QPointF(places[0].x(), min(places[0].y(), 0) - MARKER_RADIUS)
    for place, interval in zip(places, dix_intervals(function), strict=True):
        if not interval.velocity:
            painter.link(above, place, MARKER_RADIUS, IMPOSSIBLE, 2.4)
        elif not curves:
            painter.link(above, place, MARKER_RADIUS, PICK, 1.2)
        above = place
    if not curves:
        below = QPointF(above.x(), max(above.y(), frame.height) + MARKER_RADIUS)
        painter.link(above, below, MARKER_RADIUS, PICK, 1.2)
    if errors:
        _draw_error_bars(painter, function.manual if curves else function, analysis.sigmas)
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
