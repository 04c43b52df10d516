"""The kurtosis of one trace, and its path, made ready to draw."""

from collections.abc import Iterator

import numpy as np

from moveout.data import Axis, Floats
from moveout.display.panel import Panel, panel_of
from moveout.phase.estimate import PhaseEstimate, interpolate_nodes
from moveout.phase.kurtosis import ANGLES
from moveout.phase.rotation import wrapped


def kurtosis_panel(estimate: PhaseEstimate, trace: int, time: Axis) -> Panel:
    """From 0 to 1 at each time, since its level varies far more than its turn with angle."""
    nodes = estimate.kurtosis[np.abs(estimate.columns - trace).argmin()].T.astype(np.float64)
    nodes = np.vstack([nodes, nodes[:1]])
    nodes = (nodes - nodes.min(axis=0)) / (np.ptp(nodes, axis=0) + 1e-6)
    count = np.arange(len(nodes), dtype=np.float64)
    fine = np.ascontiguousarray(
        interpolate_nodes(nodes, count, estimate.rows, (len(nodes), time.size))
    )
    return panel_of(fine, ANGLES.start + ANGLES.step * count, time, ANGLES.step)


def path_segments(path: Floats, time: Axis) -> Iterator[tuple[Floats, Floats]]:
    """Angles and times, cut where the path leaves by one side and comes back by the other."""
    some = slice(None, None, time.size // 200 + 1)
    angles = wrapped(path[some])
    cuts = np.flatnonzero(np.abs(np.diff(angles)) > 90) + 1
    return zip(np.split(angles, cuts), np.split(time.values[some], cuts), strict=True)
