"""An f-k fan filter."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from moveout.data import Axis, Floats, Gather, Ints, Samples
from moveout.errors import InputError
from moveout.geometry.sorts import SORT_LABELS, Sort
from moveout.preprocess.filtering import peak, smooth_step, within_mutes
from moveout.preprocess.step import Step
from moveout.runtime import scipy
from moveout.settings import setting
from moveout.settings.units import METRES_PER_SECOND

_MIN_TRACES = 8
_MAX_SPARSENESS = 4  # Grid columns to a trace.
_PADDING = 1.15  # Against wrap-round, in time and in space.


@dataclass(frozen=True)
class Fk(Step):
    """A fan that removes what crosses the spread slowly. It cannot remove what is aliased.

        A(f, k) = 0 where |f / k| ≤ reject, 1 where |f / k| ≥ keep, and smooth in k / f between

    Each trace goes to the nearest column of a regular grid, and gaps are zeros.
    """

    label, example = "F-k fan", "800,1200"
    reject: float = setting("fan's rejected velocity", METRES_PER_SECOND, label="Reject below")
    """Slower apparent velocities are removed."""
    keep: float = setting("fan's kept velocity", METRES_PER_SECOND, label="Keep above")
    """Faster ones are kept. A wider gap between the two rings less."""
    sort: Sort = setting(
        "sort",
        choices={sort: label for sort, label in SORT_LABELS.items() if sort != Sort.OFFSET},
        label="On gathers",
        default=Sort.SHOT,
    )
    """Shots usually have the closest traces, and so the least aliasing."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        return cls(800, 1200)

    @property
    def works_on(self) -> Sort:
        return self.sort

    def check(self) -> None:
        if self.keep <= self.reject:
            raise InputError(
                "The velocity that the fan keeps is not above the one that it rejects.",
                "Give the lower first, as in 800,1200.",
            )

    def apply(self, gather: Gather) -> Gather:
        if not (grid := regular_grid(gather.offsets)):
            return gather
        (columns, dx), time = grid, gather.time
        width = scipy.fft.next_fast_len(int(_PADDING * (columns.max() + 1)) + _MIN_TRACES)
        length = scipy.fft.next_fast_len(int(_PADDING * time.size), real=True)
        rejected, scale = _rejected(self, width, dx, length, time.step), peak(gather.samples)
        spectra = scipy.fft.rfft(gather.samples / scale, length, overwrite_x=True)
        band, plane = spectra[:, : rejected.shape[1]], np.zeros(rejected.shape, np.complex64)
        if (counts := np.bincount(columns)).max() > 1:
            np.add.at(plane, columns, band / counts[columns, None])
        else:
            plane[columns] = band
        # What is removed is transformed back, so traces that share a column keep their own signal.
        plane = scipy.fft.fft(plane, axis=0, overwrite_x=True)
        plane *= rejected
        band -= scipy.fft.ifft(plane, axis=0, overwrite_x=True)[columns]
        kept = scipy.fft.irfft(spectra, length, overwrite_x=True)[:, : time.size]
        return within_mutes(gather, kept * scale)

    def __str__(self) -> str:
        return "f-k fan"


def regular_grid(positions: Floats) -> tuple[Ints, float] | None:
    """The column of each position, and their spacing. None if there are too few to transform."""
    steps = np.diff(np.sort(positions))
    if np.count_nonzero(steps) < _MIN_TRACES - 1:
        return None
    dx = max(np.median(steps[steps > 0]), np.ptp(positions) / _MAX_SPARSENESS / len(positions))
    # Counted step by step, so that rounded offsets do not drift off the grid.
    columns = np.zeros(len(positions), np.int64)
    if np.abs(steps / dx - np.rint(steps / dx)).max() < 0.2:
        columns[np.argsort(positions, kind="stable")[1:]] = np.rint(steps / dx).cumsum()
    else:
        columns[:] = np.rint((positions - positions.min()) / dx)
    return columns, float(f"{np.ptp(positions) / columns.max():.3g}")


@lru_cache(8)
def _rejected(fan: Fk, width: int, dx: float, length: int, dt: float) -> Samples:
    """[wavenumber, frequency]: 1 - A, up to the highest frequency that the fan reaches."""
    wavenumber, hertz = np.abs(scipy.fft.fftfreq(width, dx)), scipy.fft.rfftfreq(length, dt)
    slowness = wavenumber[:, None] / hertz[hertz <= fan.keep / (2 * dx)].clip(1e-9)
    return smooth_step(slowness, 1 / fan.keep, 1 / fan.reject).astype(np.float32)


STEP = Fk
