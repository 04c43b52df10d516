"""Velocity functions, drawn over a plot of velocity against time."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QLineF, QPointF

from moveout.data import Pick, VelocityFunction
from moveout.velocity.dix import dix_intervals
from moveout_app.state.bench import Bench
from moveout_app.state.desk import Desk
from moveout_app.theme import AFTER, BEFORE, GUIDE, HALO, IMPOSSIBLE, PICK, SELECTED
from moveout_app.views.sketch import Sketch, faded

RING = 5.0
KeyEntry = tuple[str, str, bool]


def draw_references(sketch: Sketch, desk: Desk, bench: Bench) -> list[KeyEntry]:
    """Draw the functions that stand beside the picks, and return their key."""
    known, cdp = bench.references, desk.cursor.cdp
    lines = [
        *(
            (f"CDP {at}", BEFORE if at < cdp else AFTER, False, f)
            for at, f in known.neighbours.items()
        ),
        ("Interpolated", PICK, True, known.interpolated),
        (
            "Stacking" if bench.editor.migrated else desk.state.sets.guide or "",
            GUIDE,
            False,
            known.guide,
        ),
        *(("Corridor", GUIDE, True, edge) for edge in known.corridor),
    ]
    frame = sketch.frame
    for _, colour, dashed, function in lines:
        if function:
            picks = function.picks
            times = [
                min(frame.top, picks[0].time),
                *function.times,
                max(frame.bottom, picks[-1].time),
            ]
            velocities = [picks[0].velocity, *function.velocities, picks[-1].velocity]
            sketch.curve(velocities, times, faded(colour, 0.9), 1.0, dashed)
    return list(dict.fromkeys(line[:3] for line in lines if line[3]))


def draw_picks(sketch: Sketch, desk: Desk, bench: Bench) -> None:
    """Automatic picks are diamonds, and a link with no real interval velocity is red."""
    editor, frame = bench.editor, sketch.frame
    if not (function := editor.function):
        return
    rings = [frame.pixel(pick.velocity, pick.time) for pick in function]
    above = QPointF(rings[0].x(), min(rings[0].y(), 0) - RING)
    for ring, interval in zip(rings, dix_intervals(function), strict=True):
        colour, width = (PICK, 1.2) if interval.velocity else (IMPOSSIBLE, 2.4)
        sketch.link(above, ring, RING, colour, width)
        above = ring
    sketch.link(above, QPointF(above.x(), max(above.y(), frame.height) + RING), RING, PICK, 1.2)
    if desk.state.display.error_bars:
        _draw_error_bars(sketch, function, bench.sigmas)
    for pick in function:
        colour = SELECTED if pick == editor.selected else PICK
        radius = RING + 1.5 * (pick == editor.hovered)
        sketch.ring(pick.velocity, pick.time, radius, colour, pick.automatic)


def _draw_error_bars(
    sketch: Sketch, function: VelocityFunction, sigmas: Mapping[Pick, float]
) -> None:
    lines = []
    for pick in function:
        if math.isfinite(sigma := sigmas.get(pick, math.nan)):
            left, right = (sketch.frame.across(pick.velocity + side) for side in (-sigma, sigma))
            row = sketch.frame.down(pick.time)
            lines += [QLineF(left, row, right, row)]
            if right - left > 3:
                lines += [QLineF(end, row - 2.5, end, row + 2.5) for end in (left, right)]
    sketch.lines(lines, HALO, 2.6)
    sketch.lines(lines, PICK, 1.1)
