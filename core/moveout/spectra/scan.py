"""Velocity spectra of a gather. Measures on stretched windows share one moveout pass a velocity."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Gather, Samples
from moveout.nmo.kernels import NmoInput
from moveout.runtime import THREADS, Progress, run_chunks, silent, stage
from moveout.spectra.coherence import POWER
from moveout.spectra.flattening import Flattener, nmo_input
from moveout.spectra.measure import Measure, with_estimates
from moveout.spectra.measures import MEASURES, SEMBLANCE
from moveout.spectra.settings import ScanSettings
from moveout.spectra.shifted import ShiftedStages

_CHUNKS_PER_THREAD = 10  # Even loads and prompt cancelling, against the cost of each chunk.
_STRETCHED_SHARE, _SHIFTED_SHARE = 0.3, 0.6  # Of the progress, where each ends if there are both.


@dataclass(frozen=True, eq=False)
class Spectra:
    """`coherence[measure][time, velocity]`, and the stack's energy in the same windows.

    `scan` has the settings that the measures estimated.
    """

    time: Axis
    scan: ScanSettings
    coherence: Mapping[str, Samples]
    power: Samples

    @property
    def velocity(self) -> Axis:
        return self.scan.velocity


def scan_velocities(
    gather: Gather,
    scan: ScanSettings,
    measures: Collection[str],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> Spectra:
    """The spectra of `measures`, by their names. `eta` has a value for each sample."""
    scan.check_against(gather.time)
    scan, power, found = _spectra(gather, scan, scan.velocity.values, measures, progress, eta)
    coherence = {name: found[name] for name in MEASURES if name in measures}
    return Spectra(gather.time, scan, coherence, power)


def sweep(
    gather: Gather,
    scan: ScanSettings,
    velocities: Floats,
    measures: Collection[str],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> tuple[Samples, dict[str, Samples]]:
    """At any `velocities` (m/s): the stack's power, and the spectra of semblance and `measures`.

    Each is [time, velocity], and empty for a gather with no moveout. The power, and a semblance
    that is not among the `measures`, are of stretched windows.
    """
    return _spectra(gather, scan, velocities, measures, progress, eta)[1:]


def _spectra(
    gather: Gather,
    scan: ScanSettings,
    velocities: Floats,
    measures: Collection[str],
    progress: Progress,
    eta: Floats | None,
) -> tuple[ScanSettings, Samples, dict[str, Samples]]:
    """What `sweep` gives, after `scan` with the settings that the measures estimated."""
    time, nmo = gather.time, nmo_input(gather, scan.stretch_mute, eta)
    window, slowness = time.odd_samples(scan.window), 1 / (velocities * time.step)
    asked = {name: measure for name, measure in MEASURES.items() if name in measures}
    shifted = {n: each for n, each in asked.items() if each.is_shifted(scan) and nmo.offsets.any()}
    stretched = {name: each for name, each in asked.items() if name not in shifted}
    share = _STRETCHED_SHARE if shifted else 1
    first, rest = stage(progress, 0, share), stage(progress, share, _SHIFTED_SHARE)
    chunk = -(-len(velocities) // (_CHUNKS_PER_THREAD * THREADS))
    power, found = _stretched(nmo, slowness, time.size, window, stretched, scan, chunk, first)
    semblance = found[SEMBLANCE]
    if shifted:
        stages = ShiftedStages(nmo, slowness, window, semblance, shifted, scan, 2 * chunk, rest)
    for name, measure in asked.items():
        own, computed = stages[name] if name in shifted else (semblance, found[name])
        if measure.estimate and None in vars(scan).values():
            estimate = (name in shifted and measure.estimate_shifted) or measure.estimate
            scan = with_estimates(scan, estimate(semblance, power, computed, window))
        if name in shifted:
            stages.finish(name, scan, stage(progress, _SHIFTED_SHARE, 1))
            own, computed = stages[name]
        found[name] = measure.coherence(own, computed, scan)
    progress(1.0)
    return scan, power, found


def _stretched(
    nmo: NmoInput,
    slowness: Floats,
    size: int,
    window: int,
    measures: Mapping[str, Measure],
    scan: ScanSettings,
    chunk: int,
    progress: Progress,
) -> tuple[Samples, dict[str, Samples]]:
    """[time, velocity]: the stack's power, and what semblance and `measures` compute after NMO."""
    others = [name for name in measures if name != SEMBLANCE]
    blank = np.empty if nmo.offsets.any() else np.zeros
    power, semblance, *outputs = (
        blank((len(slowness), size), "f4") for _ in range(2 + len(others))
    )
    flattener = Flattener(nmo, slowness, size, window, chunk, panels=bool(others))

    def work(rows: slice) -> None:
        for part, flat in flattener.blocks(rows):
            semblance[part], power[part] = flat.semblance, flat.by_window[:, POWER, :size]
            for name, output in zip(others, outputs, strict=True):
                output[part] = measures[name].compute(flat, scan)[:, :size]

    if nmo.offsets.any():
        run_chunks(work, len(slowness), chunk, progress)
    else:
        for name, output in zip(others, outputs, strict=True):
            output.fill(measures[name].limits[0])
    found = zip([SEMBLANCE, *others], [semblance, *outputs], strict=True)
    return power.T, {name: values.T for name, values in found}
