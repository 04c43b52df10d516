"""The point-spread function: what blending and separating make of one band-limited pulse."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.deblending.acquisition import Acquisition
from moveout.deblending.separation import gathers_for, separate
from moveout.deblending.settings import DeblendSettings
from moveout.runtime import Progress, scipy

_BAND_DB = 60  # Every separator keeps the frequencies that are within this of the data's peak.


def pulse(
    distances: Floats, samples: int, period: float, highest: float, slowness: float, spacing: float
) -> Samples:
    """The sharpest that waves can make, as [distance, time], with a peak of 1 at `samples // 2`.

        p(d, f) = W(f) Γ(d, f)        Γ = sin(π b d) / (π d),  b = min(2 f / c, 1 / Δs)

    W is a Ricker wavelet of that `period` (samples), cut at `highest` cycles a sample. Γ is the
    band-limited point of Wapenaar, van der Neut and Thorbecke, for a `slowness` 1 / c in samples a
    metre, and shots at a `spacing` Δs. The `distances` d from it are in m.
    """
    size = 2 * scipy.fft.next_fast_len(samples, real=True)
    cycles = scipy.fft.rfftfreq(size)
    cycles = cycles[: max(int(highest * size), 1) + 1]
    band = np.minimum(2 * cycles * slowness, 1 / spacing)
    weights = (cycles * period) ** 2 * np.exp(-((cycles * period) ** 2)) * band
    weights /= scipy.fft.irfft(weights, size)[0]
    spectra = weights * np.sinc(band * distances[:, None])
    traces = scipy.fft.irfft(spectra.astype(np.float32), size)
    # Far from the pulse, its arms pass the ends of the shot and would wrap round.
    reach = np.abs(distances[:, None]) * slowness < size - samples
    return np.asarray(np.roll(traces, samples // 2, 1)[:, :samples] * reach, np.float32)


def spread_of(
    acquisition: Acquisition, settings: DeblendSettings, trace: int, progress: Progress
) -> tuple[Ints, Samples, Samples, Samples]:
    """The gather that has `trace`, and on it a pulse: as made, as blended, and as separated.

    The gather is of the sort that the method works on. Every shot is given the pulse at that
    trace's offset, as a flat earth would, and is fired by the real schedule.
    """
    offsets = acquisition.offsets
    assert offsets is not None
    gather = next(each for each in gathers_for(acquisition, settings) if trace in each)
    spacing = acquisition.blending(max(acquisition.gathers, key=len))[0].spacing
    band = acquisition.period, acquisition.highest(_BAND_DB)
    slowness = 1 / (settings.velocity * acquisition.dt)

    def made(some: Ints) -> Samples:
        distances = offsets[some] - offsets[trace]
        return pulse(distances, acquisition.samples, *band, slowness, spacing)

    order = np.argsort(acquisition.records, kind="stable")
    ranked = acquisition.records[order]

    def read(records: Ints) -> Samples:
        out = np.empty((len(records), acquisition.length), np.float32)
        for row, record in zip(out, records, strict=True):
            progress(0)  # So that it can be cancelled.
            heard = order[slice(*np.searchsorted(ranked, [record, record + 1]))]
            row[:] = acquisition.blending(heard)[0].forward(made(heard))[0]
        return out

    trial = replace(acquisition, read=read, like=acquisition)
    traces, found = gather[np.argsort(offsets[gather], kind="stable")], dict[int, Samples]()
    for solved, samples in separate(trial, settings, [gather], progress):
        found.update(zip(solved.tolist(), samples, strict=True))
    after = np.array([found[each] for each in traces.tolist()])
    return traces, made(traces), trial.pseudo_deblended(traces), after
