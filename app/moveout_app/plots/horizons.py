"""Horizons and wells, drawn over any plot against time or depth."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QLineF

from moveout.data import Floats, Horizon, Ints
from moveout.nmo import traveltime
from moveout_app.document import Session
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.theme import HALO, HORIZONS, WELL


def horizon_colour(session: Session, name: str) -> str:
    names = [each.name for each in session.state.horizons]
    return HORIZONS[(names.index(name) if name in names else len(names)) % len(HORIZONS)]


def visible_runs(painter: PlotPainter, horizon: Horizon, line: Ints) -> list[Ints]:
    """The rows of each unbroken part that is in view, thinned to about one a pixel."""
    frame, runs = painter.frame, []
    first, stop = np.searchsorted(horizon.cdps, [frame.left, frame.right]) + np.array([-1, 1])
    every = int(np.ptp(np.searchsorted(line, [frame.left, frame.right])) / frame.width) + 1
    for run in horizon.runs(line):
        if (low := max(run.start, first)) < (high := min(run.stop, stop)):
            runs.append(np.r_[low:high:every, high - 1])
    return runs


def draw_horizon(painter: PlotPainter, session: Session, horizon: Horizon, down: Floats) -> None:
    """On a section, with its name. It is at these times or depths, and bold if it is current."""
    colour, current = horizon_colour(session, horizon.name), session.horizons.current
    runs = visible_runs(painter, horizon, session.survey.cdps)
    for rows in runs:
        painter.thin_curve(horizon.cdps[rows], down[rows], colour)
        if current and current.name == horizon.name:
            painter.thin_curve(horizon.cdps[rows], down[rows], colour, shift=0.6)
    if runs:
        painter.tag(horizon.name, float(horizon.cdps[runs[0][0]]), down[runs[0][0]], colour)


def draw_horizons_at_cmp(
    painter: PlotPainter, session: Session, migrated: bool, moveout: bool
) -> None:
    """At the current CMP: level, or with `moveout`, as the picks would have them on its gather."""
    cdp, picks, frame = session.cursor.cdp, session.stacking.editor.picks, painter.frame
    for horizon in session.horizons.on(migrated):
        if np.isnan(time := float(horizon.at(cdp))):
            continue
        colour, row = horizon_colour(session, horizon.name), frame.pixel_y(time)
        if not moveout:
            painter.curve(
                [frame.left, frame.right], [time] * 2, faded(colour, 0.75), 1, dashed=True
            )
            painter.lines([QLineF(0, row, 9, row)], colour, 3)
        elif picks.cdps:
            offsets, at = np.linspace(frame.left, frame.right, 41), np.array([time])
            velocity, eta = picks.velocity_at(cdp, at)[0], picks.eta_at(cdp, at)[0]
            painter.curve(
                offsets, traveltime(time, velocity, offsets, eta), colour, 1.2, dashed=True
            )
        else:
            painter.dot(min(max(0, frame.left), frame.right), time, 3, colour)


def draw_well(
    painter: PlotPainter, name: str, cdp: float, base: float, marks: Iterable[float] = ()
) -> None:
    """Down to the time or depth `base`, with a tick at each of the `marks`."""
    frame = painter.frame
    painter.curve([cdp, cdp], [frame.top, max(base, frame.top)], WELL, 1.3, halo=True)
    x = frame.pixel_x(cdp)
    ticks = [QLineF(x - 4, row, x + 4, row) for row in map(frame.pixel_y, marks)]
    painter.lines(ticks, HALO, 3)
    painter.lines(ticks, WELL, 1.4)
    if frame.left <= cdp <= frame.right:
        painter.tag(name, cdp, frame.top, WELL)
