"""What the cubes hold at one midpoint."""

from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.migration.continuation import gathers_at
from moveout.migration.cubes import Cubes
from moveout.migration.transform import SectionSpectra, transform_sections
from moveout.nmo import stretch_limit
from moveout.runtime import Progress, scipy, silent, stage
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings, Spectra

_SAMPLED = 9  # Midpoints that settings are estimated at: enough for a steady median.

# Those of the piece that image gathers were last asked of. They are too large to keep on disk.
_spectra = WeakKeyDictionary[Cubes, tuple[int, SectionSpectra]]()


@dataclass(frozen=True, eq=False)
class MidpointSpectra:
    """`stack` is [time, velocity], like the spectra."""

    spectra: Spectra
    stack: Samples


def read_midpoint(cubes: Cubes, place: int, scan: ScanSettings) -> MidpointSpectra:
    """`scan` is from `cubes.scan_for`."""
    plan, here = cubes.plan, range(place, place + 1)
    stack, fold = _at(cubes, "stack", place), live_fold(cubes, place)
    coherence = {m: cubes.coherence(m, here, scan)[:, 0].T for m in MEASURES if m in cubes.measures}
    spectra = Spectra(plan.time, scan, coherence, _power(stack, fold, plan.window))
    return MidpointSpectra(spectra, stack * np.float32(cubes.scale))


def read_gathers(cubes: Cubes, place: int, progress: Progress = silent) -> Samples:
    """The image gathers of one midpoint: [velocity, offset, time]."""
    plan, number = cubes.plan, place // cubes.plan.piece
    kept = _spectra.get(cubes)
    if not kept or kept[0] != number:
        _spectra.clear()
        del kept
        spectra = transform_sections(plan, partial(cubes.section, number), stage(progress, 0, 0.7))
        kept, progress = (number, spectra), stage(progress, 0.7, 1)
        _spectra[cubes] = kept
    within = place - plan.with_margins(plan.pieces[number]).start
    gathers = gathers_at(plan, kept[1], within, cubes.live(place), progress)
    gathers *= np.float32(cubes.scale)
    return gathers


def estimate_settings(cubes: Cubes) -> dict[str, float]:
    """For each measure that adapts, the median of what suits midpoints spread along the line."""
    plan, estimates = cubes.plan, dict[str, float]()
    places = np.linspace(0, len(plan.cdps) - 1, _SAMPLED + 4)[2:-2].astype(int).tolist()
    for name in cubes.measures:
        if estimate := MEASURES[name].estimate:
            found = []
            for place in places:
                semblance, computed = _at(cubes, SEMBLANCE, place), _at(cubes, name, place)
                power = _power(_at(cubes, "stack", place), live_fold(cubes, place), plan.window)
                found.append(estimate(semblance, power, computed, plan.window))
            estimates |= sorted(found, key=lambda each: next(iter(each.values())))[_SAMPLED // 2]
    return estimates


def _at(cubes: Cubes, name: str, place: int) -> Samples:
    """[time, velocity]"""
    return cubes.block(name, range(place, place + 1))[:, 0].T


def _power(stack: Samples, fold: Ints, window: int) -> Samples:
    """Summed under a Hann window, whose top lies on the middle of a wavelet even in noise."""
    hann = np.hanning(window + 2)[1:-1]
    power = scipy.ndimage.convolve1d(np.square(stack * fold), hann, axis=0, mode="constant")
    return np.asarray(power, np.float32)


def live_fold(cubes: Cubes, place: int) -> Ints:
    """[time, velocity]: the offset classes that are live and within the stretch mute."""
    plan, live = cubes.plan, cubes.live(place)
    time, known = plan.time, ~np.isnan(live[:, 0])
    delays: Floats = np.square(plan.offsets[known, None] / plan.velocity.values)
    stretch = stretch_limit(plan.migration.stretch_mute) ** 2 - 1
    first = np.sqrt(np.maximum(delays / stretch, live[known, :1] ** 2 - delays))
    last = np.sqrt(np.maximum(live[known, 1:] ** 2 - delays, 0))
    steps = np.zeros((time.size + 1, plan.velocity.size), np.int64)
    for ends, sign in ((first, 1), (np.maximum(last, first), -1)):
        rows = np.ceil((ends - time.start) / time.step).clip(0, time.size).astype(int)
        np.add.at(steps, (rows, np.arange(plan.velocity.size)), sign)
    return steps.cumsum(axis=0)[:-1]
