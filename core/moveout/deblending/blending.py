"""The blending operator of one receiver, and its adjoint."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Samples
from moveout.runtime import cached_property, kernel, scipy

# Samples on each side of a shot for the tails of a fractional delay.
_TAIL = 12


@dataclass(frozen=True, eq=False)
class BlendingOperator:
    """B: d[record, t] = Σ a m[shot, t - delay], over the shots of that record.

    Shots are in order of `x` (m). `delays` are in samples, and `records` count from 0. A shot
    has `samples`, and a record `length`. A delay's fraction τ is applied as exp(-iωτ). The
    `amplitudes` a are negative for reversed polarity, and None if all are 1.
    """

    x: Floats
    delays: Floats
    records: Ints
    samples: int
    length: int
    amplitudes: Floats | None = None

    def forward(self, shots: Samples) -> Samples:
        """B m: records[record, time] from `shots[shot, time]`."""
        padded = np.zeros((len(shots), self._size), np.float32)
        padded[:, _TAIL : _TAIL + self.samples] = self._scaled(shots, 1)
        return self._sum_records(self._delay_fractions(padded, 1))

    def adjoint(self, records: Samples) -> Samples:
        """Bᴴ d, as [shot, time]."""
        return self._scaled(self._undelayed(records), 1)

    def cut(self, records: Samples) -> Samples:
        """Bᴴ d / a², as [shot, time]: each shot as if fired at 1, with the others as bursts."""
        return self._scaled(self._undelayed(records), -1)

    def fit(self, shots: Samples, records: Samples, weights: Samples) -> None:
        """shots += Bᴴ (weights · (records - B shots)), in place, for delays of whole samples.

        `shots` may have more rows and columns, which are left alone.
        """
        amplitudes = np.ones(len(self.x)) if self.amplitudes is None else self.amplitudes
        misfit, where = records.copy(), (self.samples, self.records, self._starts + _TAIL)
        _add_shifted(shots, misfit, *where, -amplitudes, True)
        misfit *= weights
        _add_shifted(shots, misfit, *where, amplitudes, False)

    def without_fractions(self, shots: Samples, extra: int) -> Samples:
        """From shots that are late by their delays' fractions, with `extra` samples at each end."""
        padded = np.zeros((len(shots), self._size), np.float32)
        padded[:, _TAIL - extra : _TAIL + self.samples + extra] = shots
        return self._delay_fractions(padded, -1)[:, _TAIL : _TAIL + self.samples]

    @property
    def has_fractions(self) -> bool:
        return bool(np.abs(self.delays - np.rint(self.delays)).max() >= 1e-6)

    @cached_property
    def overlap(self) -> Samples:
        """Σ a² of the shots that sound at each sample of the records, and 1 where none does."""
        total = self._sum_records(self._scaled(self._sounding(), 2))
        return np.where(total > 0, total, np.float32(1))

    @property
    def overlaps(self) -> bool:
        """Whether two shots ever sound at once."""
        count = self.overlap if self.amplitudes is None else self._sum_records(self._sounding())
        return bool(count.max() > 1)

    @property
    def energies(self) -> Floats:
        """Σ a² over the shots of each record."""
        weights = None if self.amplitudes is None else self.amplitudes**2
        return np.bincount(self.records, weights).astype(np.float64)

    @property
    def record_count(self) -> int:
        return int(self.records.max()) + 1

    @property
    def spacing(self) -> float:
        """The median distance between shots, in m."""
        steps = np.diff(self.x)
        return float(np.median(steps[steps > 0])) if steps.any() else 1.0

    def _scaled(self, shots: Samples, power: int) -> Samples:
        if self.amplitudes is None:
            return shots
        return np.asarray(shots * (self.amplitudes**power).astype(np.float32)[:, None])

    def _undelayed(self, records: Samples) -> Samples:
        padded = np.zeros((len(self.x), self._size), np.float32)
        _add_shifted(padded, np.ascontiguousarray(records), *self._places, False)
        return self._delay_fractions(padded, -1)[:, _TAIL : _TAIL + self.samples]

    def _sounding(self) -> Samples:
        ones = np.ones((len(self.x), self._size), np.float32)
        # Fractional delays ring past a shot's ends. Left uncounted, that can make a solver diverge.
        if self._phase_shift is None:
            ones[:, :_TAIL] = ones[:, _TAIL + self.samples :] = 0
        return ones

    def _sum_records(self, padded: Samples) -> Samples:
        records = np.zeros((self.record_count, self.length), np.float32)
        _add_shifted(padded, records, *self._places, True)
        return records

    def _delay_fractions(self, padded: Samples, sign: int) -> Samples:
        if self._phase_shift is None:
            return padded
        spectra = scipy.fft.rfft(padded)
        spectra *= self._phase_shift if sign > 0 else self._phase_shift.conj()
        return np.asarray(scipy.fft.irfft(spectra, self._size))

    @property
    def _places(self) -> tuple[int, Ints, Ints, Floats]:
        return self._size, self.records, self._starts, np.ones(len(self.x))

    @cached_property
    def _size(self) -> int:
        return int(scipy.fft.next_fast_len(self.samples + 2 * _TAIL, real=True))

    @cached_property
    def _starts(self) -> Ints:
        return np.rint(self.delays).astype(np.int64) - _TAIL

    @cached_property
    def _phase_shift(self) -> NDArray[np.complex64] | None:
        fractions = self.delays - np.rint(self.delays)
        if not self.has_fractions:
            return None
        angles = (-2 * np.pi * fractions[:, None] * scipy.fft.rfftfreq(self._size)).astype("f4")
        return np.asarray(np.cos(angles) + 1j * np.sin(angles), np.complex64)


@kernel
def _add_shifted(
    shots: Samples,
    records: Samples,
    size: int,
    rows: Ints,
    starts: Ints,
    gains: Floats,
    blend: bool,
) -> None:
    """Add `size` samples of each shot into its record from `starts[shot]`, or else the reverse."""
    for shot in range(len(rows)):
        start, gain = starts[shot], np.float32(gains[shot])
        first, stop = max(-start, 0), min(size, records.shape[1] - start)
        if first < stop:
            part, place = shots[shot, first:stop], records[rows[shot], start + first : start + stop]
            source, target = (part, place) if blend else (place, part)
            for k in range(stop - first):
                target[k] += gain * source[k]
