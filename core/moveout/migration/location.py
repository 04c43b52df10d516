"""What the cubes hold at one midpoint."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Pick, PickSet, Samples
from moveout.migration.continuation import ImageGathers
from moveout.migration.cubes import Cubes
from moveout.migration.settings import MigrationSettings
from moveout.runtime import Progress, scipy, silent
from moveout.spectra.scan import Spectra
from moveout.spectra.settings import Measure
from moveout.spectra.svd_weight import SvdWeight, estimate_weight

_SAMPLED = 9


@dataclass(frozen=True, eq=False)
class MidpointSpectra:
    """`stack`, `sigma` and `fold` are [time, velocity], like the spectra."""

    spectra: Spectra
    stack: Samples
    sigma: Samples
    fold: Ints

    def sigma_at(self, pick: Pick) -> float:
        time, velocity = self.spectra.time, self.spectra.velocity
        inside = velocity.start <= pick.velocity <= velocity.end and pick.time <= time.end
        cell = time.nearest(pick.time), velocity.nearest(pick.velocity)
        return float(self.sigma[cell]) if inside else np.inf


def weight_for(cubes: Cubes, migration: MigrationSettings) -> SvdWeight:
    """The user's constants, or else those estimated from the line."""
    found = cubes.weight
    return SvdWeight(migration.svd_slope or found.slope, migration.svd_threshold or found.threshold)


def read_midpoint(cubes: Cubes, place: int, weight: SvdWeight) -> MidpointSpectra:
    plan, here = cubes.plan, range(place, place + 1)
    stack, sigma = (cubes.block(name, here)[:, 0].T for name in ("stack", "sigma"))
    coherence = {
        m: cubes.coherence(m, here, weight)[:, 0].T for m in Measure if m in cubes.measures
    }
    fold = _live_fold(cubes, place)
    # Under a bell, whose top lies on the middle of a wavelet even in noise.
    bell = np.hanning(plan.window + 2)[1:-1]
    power = scipy.ndimage.convolve1d(np.square(stack * fold), bell, axis=0, mode="constant")
    spectra = Spectra(plan.time, plan.velocity, coherence, power.astype(np.float32), weight)
    return MidpointSpectra(spectra, stack * np.float32(cubes.scale), sigma, fold)


def pick_sigmas(cubes: Cubes, picks: PickSet) -> dict[tuple[int, Pick], float]:
    found = ((cdp, read_midpoint(cubes, cubes.plan.place(cdp), cubes.weight)) for cdp in picks.cdps)
    return {(cdp, pick): location.sigma_at(pick) for cdp, location in found for pick in picks[cdp]}


def read_gathers(cubes: Cubes, place: int, progress: Progress = silent) -> Samples:
    """The image gathers of one midpoint: [velocity, offset, time]."""
    plan, number = cubes.plan, place // cubes.plan.piece
    gathers = ImageGathers(plan, plan.velocity.size)
    within = place - plan.reach_of(plan.pieces[number]).start
    gathers.scan_at(within, cubes.spectra(number), cubes.live(place), progress)
    return gathers.samples * np.float32(cubes.scale)


def estimate_cube_weight(cubes: Cubes) -> SvdWeight:
    """The median of the constants that suit midpoints spread along the line."""
    weights = []
    for place in np.linspace(0, len(cubes.plan.cdps) - 1, _SAMPLED + 4)[2:-2].astype(int).tolist():
        spectra = read_midpoint(cubes, place, cubes.weight).spectra
        ratio = cubes.block("ratio", range(place, place + 1))[:, 0].T
        semblance = spectra.coherence[Measure.SEMBLANCE]
        weights.append(estimate_weight(semblance, spectra.power, ratio, cubes.plan.window))
    return sorted(weights, key=lambda weight: weight.threshold)[_SAMPLED // 2]


def _live_fold(cubes: Cubes, place: int) -> Ints:
    plan, live = cubes.plan, cubes.live(place)
    time, known = plan.time, ~np.isnan(live[:, 0])
    delays: Floats = np.square(plan.offsets[known, None] / plan.velocity.values)
    stretch = (1 + plan.migration.stretch_mute / 100) ** 2 - 1
    first = np.sqrt(np.maximum(delays / stretch, live[known, :1] ** 2 - delays))
    last = np.sqrt(np.maximum(live[known, 1:] ** 2 - delays, 0))
    steps = np.zeros((time.size + 1, plan.velocity.size), np.int64)
    for ends, sign in ((first, 1), (np.maximum(last, first), -1)):
        rows = np.ceil((ends - time.start) / time.step).clip(0, time.size).astype(int)
        np.add.at(steps, (rows, np.arange(plan.velocity.size)), sign)
    return steps.cumsum(axis=0)[:-1]
