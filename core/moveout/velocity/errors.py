"""The event under a pick: where its peak is, and the standard error of its velocity."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np

from moveout.data import Floats, Gather, Ints, Pick, PickSet, Samples, VelocityFunction
from moveout.nmo import live_after_nmo, traveltime
from moveout.nmo.equation import arrival
from moveout.nmo.kernels import cubic
from moveout.preprocess import Demultiple, Flow
from moveout.runtime import Progress, kernel, map_pieces, silent
from moveout.spectra import ScanSettings
from moveout.velocity.maxima import climb, peak_2d
from moveout.velocity.peaks import MIN_FOLD

DRAWS = 100  # Bootstrap resamplings: the scatter of the estimate against its cost.
# Trial velocities on each side of the pick. They move the farthest trace by up to one window.
_SIDE = 16
_MAX_SPAN = 0.6  # Of 1/v², for offsets too short to move any trace that far.
# An AB fit is noisier than a stack, so it is used only where its gradient explains this many times
# the stack's energy, and this fraction of all the energy beyond what noise would.
_AB_RATIO, _AB_FRACTION = 2, 0.2


@dataclass(frozen=True)
class PickError:
    """The peak nearest a pick, its standard error (m/s), and the pick's misfit to it.

    `residual` is the moveout in s that the pick leaves on the farthest live trace. With too few
    traces or no peak near, `sigma` is infinite.
    """

    time: float
    velocity: float
    sigma: float
    residual: float


PickErrors = dict[Pick, PickError]


def event_windows(
    gather: Gather, rows: Ints, time: float, half: int, velocities: Floats, eta: float
) -> Samples:
    """[trace, trial, sample]: `half` samples each side of the arrivals, with a peak of 1."""
    axis = gather.time
    cut = np.empty((len(rows), len(velocities), 2 * half + 1), np.float32)
    traces = np.ascontiguousarray(gather.samples, np.float32)
    offsets, slowness = gather.offsets[rows].astype(np.float64), 1 / (velocities * axis.step)
    t0, start = time / axis.step, axis.start / axis.step
    _cut_windows(traces, rows, offsets, slowness, float(eta), t0, start, cut)
    cut /= max(cut.max(initial=0), -cut.min(initial=0)) or 1
    return cut


def estimate_error(gather: Gather, pick: Pick, scan: ScanSettings, draws: int = DRAWS) -> PickError:
    """Find the peak near a pick, and its standard error by a bootstrap of the M live traces.

    Each of `draws` resamplings with replacement gives the velocity at which it stacks most
    strongly, between samples in time and 1/v². Then σ = (q84 - q16) / 2 · sqrt(M / (M - 2)), from
    the quantiles q of those velocities. It covers noise and statics, but not a wrong moveout model.
    """
    live = live_after_nmo(gather, pick.time, pick.velocity, scan.stretch_mute, pick.eta)
    rows, distances = np.flatnonzero(live), np.abs(gather.offsets[live])
    if len(rows) < MIN_FOLD or not np.ptp(distances):
        return PickError(pick.time, pick.velocity, math.inf, 0.0)
    window = max(gather.time.odd_samples(scan.window), 5)
    lags = window // 4 + 1
    far = distances.max(keepdims=True)
    far_time = traveltime(pick.time, pick.velocity, far, pick.eta)[0]
    span = 2 * far_time * window * gather.time.step * (pick.velocity / far[0]) ** 2

    def velocity(trial: Floats) -> Floats:
        return pick.velocity / np.sqrt(1 - min(span, _MAX_SPAN) * (trial / _SIDE - 1))

    trials = velocity(np.arange(2.0 * _SIDE + 1))
    cut = event_windows(gather, rows, pick.time, window // 2 + lags, trials, pick.eta)
    trend = _avo_trend(cut[:, _SIDE, lags:-lags], distances)
    weights = _bootstrap_counts(len(rows), draws)
    energy = np.empty((len(weights), cut[0].size), np.float32)
    _stack_energies(cut.reshape(len(rows), -1), weights, trend, energy)
    shifts, best = _peaks(energy.reshape(-1, *cut.shape[1:]), window)

    fitted, delay = velocity(best), (shifts - lags) * gather.time.step
    dt0, dv = _equivalent_of_delay(pick, distances)
    peaks = fitted + dv * delay
    # Time and velocity were fitted to these same traces, which hides that much of their scatter.
    correction = math.sqrt(len(rows) / (len(rows) - 2))
    sigma = _robust_sigma(peaks[1:]) * correction if draws else math.nan
    return PickError(
        time=max(pick.time + float(dt0 * delay[0]), 0.0),
        velocity=float(peaks[0]),
        # Draws that all run into the edge of the trials agree, but have found no peak.
        sigma=sigma if sigma and 0 < best[0] < 2 * _SIDE else math.inf,
        residual=float(traveltime(pick.time, fitted[0], far, pick.eta)[0] - far_time),
    )


class ErrorEstimator:
    """Remembers its answers, so that an edit costs only the picks that it changed."""

    def __init__(self) -> None:
        self._estimate = lru_cache(50_000)(_estimate_at)

    def at(
        self, flow: Flow, scan: ScanSettings, cdp: int, function: VelocityFunction
    ) -> PickErrors:
        # The demultiple would make the picks that guided it look sure. The range plays no part.
        flow = flow.without(Demultiple)
        scan = ScanSettings(1, 2, 1, scan.window, scan.stretch_mute)
        return {pick: self._estimate(flow, scan, cdp, pick) for pick in function}

    def along(
        self, flow: Flow, scan: ScanSettings, picks: PickSet, progress: Progress = silent
    ) -> dict[int, PickErrors]:
        """For every picked CMP that the survey has."""
        cdps = np.intersect1d(picks.cdps, flow.survey.cdps).astype(int).tolist()
        tasks = [(cdp, picks[cdp]) for cdp in cdps]
        found = map_pieces(partial(self._at, flow, scan), tasks, progress, batch=16)
        return dict(zip(cdps, found, strict=True))

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return ErrorEstimator, ()  # What it remembers stays here.

    def _at(self, flow: Flow, scan: ScanSettings, task: tuple[int, VelocityFunction]) -> PickErrors:
        return self.at(flow, scan, *task)


def _estimate_at(flow: Flow, scan: ScanSettings, cdp: int, pick: Pick) -> PickError:
    return estimate_error(flow.gather(cdp), pick, scan)


def _robust_sigma(values: Floats) -> float:
    """Half the range of the middle 68 %: a few draws that jump to another peak do not swell it."""
    return float(np.ptp(np.quantile(values, [0.159, 0.841], method="median_unbiased")) / 2)


def _equivalent_of_delay(pick: Pick, distances: Floats) -> Floats:
    """The changes of t0 and velocity that best imitate a delay of the whole curve by 1 s."""
    times = traveltime(pick.time, pick.velocity, distances)
    slopes = [pick.time / times, -((distances / pick.velocity) ** 2) / times]
    fit: Floats = np.linalg.lstsq(np.transpose(slopes), np.ones_like(times))[0] * (1, pick.velocity)
    return fit


def _peaks(energy: Samples, window: int) -> tuple[Floats, Floats]:
    """The time and trial, between samples, at which each draw stacks most strongly.

    Semblance would divide by the window's energy, in which interpolated noise leaves ripples.
    """
    summed = energy @ _hann_sums(energy.shape[2], window)
    anchor = round(climb(summed[0, :, summed.shape[2] // 2], _SIDE, 0, 2 * _SIDE))
    first = max(anchor - _SIDE // 2, 0)
    places, shifts = peak_2d(np.log(summed[:, first : anchor + _SIDE // 2 + 1] + 1e-30))
    return shifts, first + places


@cache
def _hann_sums(length: int, window: int) -> Samples:
    """The matrix that sums each window of a row under a Hann taper, which favours its centre."""
    lag = np.subtract.outer(np.arange(length), np.arange(length - window + 1))
    tapers = np.sin(np.pi * (lag + 0.5) / window) ** 2 * ((lag >= 0) & (lag < window))
    return np.asarray(tapers, np.float32)


def _bootstrap_counts(count: int, draws: int) -> Samples:
    """How often each trace is drawn. The first row is the gather as it is."""
    chosen = np.random.default_rng(count).integers(count, size=(draws, count))
    chosen += count * np.arange(draws)[:, None]
    drawn = np.bincount(chosen.ravel(), minlength=chosen.size).reshape(draws, count)
    return np.vstack([np.ones(count), drawn]).astype(np.float32)


def _avo_trend(window: Samples, distances: Floats) -> Samples:
    """(x / x_max)² of each trace for Fomel's AB fit if polarity flips with offset; else empty."""
    trend = (distances / distances.max()) ** 2
    centred = trend - trend.mean()
    stacked = np.square(window.sum(axis=0)).sum() / len(window)
    gradient = np.square(centred @ window).sum() / (centred @ centred)
    floor = (_AB_FRACTION + 2 / len(window)) * np.square(window).sum()
    flips = gradient > max(_AB_RATIO * stacked, floor)
    return np.asarray(trend if flips else [], np.float32)


@kernel
def _cut_windows(
    traces: Samples,
    rows: Ints,
    offsets: Floats,
    slowness: Floats,
    eta: float,
    t0: float,
    start: float,
    out: Samples,
) -> None:
    """out[trace, trial] is the window centred on the arrival at that slowness (samples a metre).

    It is shifted and not stretched, since NMO stretch would bias the peak. Times are in samples.
    """
    count = out.shape[2]
    for i in range(len(rows)):
        trace = traces[rows[i]]
        for trial in range(len(slowness)):
            first = arrival(t0, offsets[i] * slowness[trial], eta) - start - count // 2
            j, window = math.floor(first), out[i, trial]
            if j < 1 or j + count + 2 > len(trace):
                for k in range(count):
                    window[k] = cubic(trace, first + k)
                continue
            # The same interpolation, with its weights worked out once.
            f, part = first - j, trace[j - 1 :]
            a, d = np.float32(-0.5 * f * (1 - f) ** 2), np.float32(-0.5 * f * f * (1 - f))
            b = np.float32(1 + f * f * (1.5 * f - 2.5))
            c = np.float32(1) - a - b - d
            for k in range(count):
                window[k] = a * part[k] + b * part[k + 1] + c * part[k + 2] + d * part[k + 3]


@kernel
def _stack_energies(cells: Samples, weights: Samples, trend: Samples, out: Samples) -> None:
    """out[draw, cell] = Σ w b² for `weights[draw, trace]`, where b is fitted to cells[:, cell].

    b is the traces' weighted mean, or with a `trend` φ, the line A + B φ.
    """
    size = cells.shape[1]
    stack, moment = np.empty(size, np.float32), np.empty(size, np.float32)
    for draw in range(len(weights)):
        stack.fill(0)
        moment.fill(0)
        fold = first = second = 0.0
        for i in range(len(cells)):
            weight, row = weights[draw, i], cells[i]
            if not weight:
                continue
            fold += weight
            for cell in range(size):
                stack[cell] += weight * row[cell]
            if len(trend):
                weighted = weight * trend[i]
                first, second = first + weighted, second + weighted * trend[i]
                for cell in range(size):
                    moment[cell] += weighted * row[cell]
        mean, variance, fit = np.float32(first / fold), second - first * first / fold, out[draw]
        by_fold, by_trend = np.float32(1 / fold), np.float32(1 / variance if variance > 1e-6 else 0)
        for cell in range(size):
            rest = moment[cell] - mean * stack[cell]
            fit[cell] = by_fold * stack[cell] * stack[cell] + by_trend * rest * rest
