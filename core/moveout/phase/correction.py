"""The rotation that is applied: the estimate, the user's picks, and a constant."""

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples
from moveout.phase.estimate import PhaseEstimate, interpolate_nodes
from moveout.phase.rotation import wrapped
from moveout.phase.settings import PhaseSettings

_DAMPING = 1e-3  # Keeps the system solvable when two picks nearly coincide.


def correction(estimate: PhaseEstimate, settings: PhaseSettings, cdps: Ints, time: Axis) -> Samples:
    """Degrees at each [trace, time]: the estimate, made to pass through the picks.

    Their misfits are interpolated with the Matérn basis (1 + 2 d) exp(-2 d) along each axis, where
    d is the distance in smoothing lengths.
    """
    start = estimate.found if settings.apply_untrusted else estimate.degrees
    degrees = start + np.float32(settings.rotation + 180 * settings.reversed_polarity)
    if not settings.picks:
        return degrees
    at, times, angles = np.transpose(settings.picks)
    traces = np.abs(cdps[:, None] - at).argmin(axis=0)
    samples = np.array([time.nearest(each) for each in times])

    def basis(places: Floats | Ints, picked: Ints, length: float) -> Floats:
        distance = np.abs(places[:, None] - picked) / length
        return np.asarray((1 + 2 * distance) * np.exp(-2 * distance))

    down = estimate.seconds / time.step
    gram = basis(traces, traces, estimate.cmps) * basis(samples, samples, down)
    misfits = wrapped(angles - start[traces, samples])
    weights = np.linalg.solve(gram + _DAMPING * np.eye(len(at)), misfits)
    columns, rows = (np.arange(0.0, count + 1, 2) for count in degrees.shape)
    change = (basis(columns, traces, estimate.cmps) * weights) @ basis(rows, samples, down).T
    return degrees + interpolate_nodes(change, columns, rows, degrees.shape)
