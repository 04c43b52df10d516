"""The rotation that is applied: the estimate, the user's picks, and a constant."""

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples
from moveout.phase.estimate import PhaseEstimate, spread
from moveout.phase.rotation import wrapped
from moveout.phase.settings import PhaseSettings


def correction(estimate: PhaseEstimate, settings: PhaseSettings, cdps: Ints, time: Axis) -> Samples:
    """Degrees at each sample. A pick bends the path through itself, over a smoothing length."""
    degrees = estimate.degrees + np.float32(settings.rotation + 180 * settings.reversed_polarity)
    if not settings.picks:
        return degrees
    at, times, angles = np.transpose(settings.picks)
    traces = np.abs(cdps[:, None] - at).argmin(axis=0)
    samples = np.array([time.nearest(each) for each in times])

    def pull(places: Floats | Ints, picked: Ints, length: float) -> Floats:
        distance = np.abs(places[:, None] - picked) / length
        return np.asarray((1 + 2 * distance) * np.exp(-2 * distance))

    down = estimate.seconds / time.step
    mutual = pull(traces, traces, estimate.cmps) * pull(samples, samples, down)
    misfits = wrapped(angles - estimate.degrees[traces, samples])
    sizes = np.linalg.solve(mutual + 1e-3 * np.eye(len(at)), misfits)
    columns, rows = (np.arange(0.0, count + 1, 2) for count in degrees.shape)
    bend = (pull(columns, traces, estimate.cmps) * sizes) @ pull(rows, samples, down).T
    return degrees + spread(bend, columns, rows, degrees.shape)
