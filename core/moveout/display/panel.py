"""Traces side by side, made ready to draw."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Gather, Ints, Samples, Survey, signal_time
from moveout.spectra import Spectra
from moveout.spectra.width import Moments

_PERCENTILES = np.linspace(50, 100, 501)


@dataclass(frozen=True, eq=False)
class Panel:
    """`samples[trace, time]` at rising `positions`, with `sizes` of |sample| at set percentiles."""

    samples: Samples
    positions: Floats
    time: Axis
    spacing: float
    sizes: Floats

    def percentile(self, percent: float) -> float:
        """The clip level: never zero, nor so low that a sparse panel is all saturated."""
        size = np.interp(percent, _PERCENTILES, self.sizes)
        return float(max(size, 1e-4 * self.sizes[-1])) or 1.0

    def trace_at(self, position: float) -> int | None:
        trace = int(np.abs(self.positions - position).argmin())
        return trace if abs(self.positions[trace] - position) <= self.spacing else None

    def value_at(self, position: float, time: float) -> float | None:
        trace = self.trace_at(position)
        if trace is not None and self.time.start <= time <= self.time.end:
            return float(self.samples[trace, self.time.nearest(time)])
        return None


def gather_panel(gather: Gather, absolute: bool) -> Panel:
    """Traces that share an offset, as in a supergather, are averaged into one."""
    offsets = np.abs(gather.offsets) if absolute else gather.offsets
    order = np.argsort(offsets, kind="stable")
    # Offsets closer than a pane can show count as the same.
    bins = np.rint(offsets[order] * 500 / (np.ptp(offsets) or 1))
    starts = np.flatnonzero(np.diff(bins, prepend=-np.inf))
    samples = gather.samples[order]
    if len(starts) < gather.fold:
        live = np.add.reduceat(gather.live_mask()[order], starts, dtype=np.int32)
        total = np.add.reduceat(samples, starts, dtype=np.float64)
        samples = (total / np.maximum(live, 1)).astype(np.float32)
    positions = offsets[order][starts]
    spacing = float(np.median(np.diff(positions))) if len(positions) > 1 else 50.0
    loud = _of_signal(samples, gather.time, gather.origin)
    return Panel(samples, positions, gather.time, spacing, _sizes(loud))


def spectrum_panel(spectra: Spectra, measure: str) -> Panel:
    samples, velocity = np.ascontiguousarray(spectra.coherence[measure].T), spectra.velocity
    return panel_of(samples, velocity.values, spectra.time, velocity.step)


@dataclass(frozen=True)
class SpectrumPanels:
    """The spectra of one CMP by measure, with their moments if `widths` were asked for."""

    spectra: Spectra
    panels: dict[str, Panel]
    moments: dict[str, Moments]

    @classmethod
    def of(cls, spectra: Spectra, widths: bool) -> "SpectrumPanels":
        return cls(
            spectra,
            {measure: spectrum_panel(spectra, measure) for measure in spectra.coherence},
            {m: Moments.of(c, spectra.velocity) for m, c in spectra.coherence.items() if widths},
        )


def survey_panel(samples: Samples, survey: Survey) -> Panel:
    """A section with a trace for each of the survey's CMPs."""
    sizes = _sizes(_of_signal(samples, survey.time, survey))
    return Panel(samples, survey.cdps.astype(float), survey.time, survey.index.step, sizes)


def panel_of(samples: Samples, positions: Floats, time: Axis, spacing: float) -> Panel:
    return Panel(samples, positions, time, spacing, _sizes(samples))


def line_panel(samples: Samples | Floats, cdps: Ints | Floats, down: Axis) -> Panel:
    spacing = float(np.median(np.diff(cdps)))
    return panel_of(np.ascontiguousarray(samples, np.float32), np.array(cdps, float), down, spacing)


def _of_signal(samples: Samples, time: Axis, survey: Survey | None) -> Samples:
    """A long stretch of noise would set the clip so low that the reflections are saturated."""
    if survey is None or time != survey.time:
        return samples
    signal = signal_time(survey)
    return samples[:, time.nearest(signal.start) :][:, : signal.size]


def _sizes(samples: Samples) -> Floats:
    some = samples.ravel()[:: samples.size // 50_000 | 1]
    sizes = np.sort(np.abs(some[some != 0])).astype(np.float64)
    if not len(sizes):
        return np.zeros(len(_PERCENTILES))
    if samples.size < 1 << 20:  # On a whole section, the sample must do.
        sizes[-1] = max(samples.max(), -samples.min())
    return sizes[np.rint(_PERCENTILES / 100 * (len(sizes) - 1)).astype(np.int64)]
