"""The high-resolution parabolic Radon transform, after Hampson, and Sacchi and Ulrych.

    d(ω, x) = Σ_q m(ω, q) exp(-iω q φ(x)),    φ = (x / x_max)²

At each frequency m minimises |L m - d|² + λ Σ_q |m_q|² / w_q. The weights w are the sizes that m
had at the frequencies below, where nothing is aliased. Each lane of a vector is one frequency, and
the arrays in the kernels are [..., real or imaginary, lane].
"""

import math

import numpy as np

from moveout.data import ComplexSamples, Floats, Samples
from moveout.preprocess.filtering import peak
from moveout.runtime import kernel, scipy
from moveout.runtime.simd import LANES, aligned_zeros, load, splat, store, whole_vectors
from moveout.runtime.simd_complex import get, minus, plus, put, times, times_conjugate

_DAMPING = 0.015  # λ over the number of traces: resolution against noise.
_WEAKEST = 0.01  # The least weight, so that an event that was not seen below can still appear.
_MEMORY = 0.3  # The share of the weights that each 16 frequencies pass on to the next.
_BAND_ENERGY = 0.995  # The frequencies above this share of the energy are left alone.
_MAX_CURVATURES = 96


class Radon:
    """Of `samples[trace, time]` at `dt` s, for moveouts q at x_max from `least` to `most` s."""

    def __init__(
        self, samples: Samples, trend: Floats, dt: float, least: float, most: float
    ) -> None:
        self._size, self._scale = samples.shape[1], peak(samples)
        self._length = scipy.fft.next_fast_len(self._size + int(most / dt) + 8, real=True)
        spectra = scipy.fft.rfft(samples / self._scale, self._length)
        energy = np.cumsum(np.einsum("ij,ij->j", spectra.conj(), spectra).real)
        self._count = min(int(np.searchsorted(energy, _BAND_ENERGY * energy[-1])) + 2, len(energy))
        step = 1 / (self._length * dt)
        # Closer than 1 / f apart, or the highest frequency could not be fitted.
        needed = math.ceil((most - least) * self._count * step * trend.max(initial=0))
        spacing = (most - least) / min(max(needed, 8), _MAX_CURVATURES)
        # Zero is one of them, since that is where the primaries are.
        self.moveouts = spacing * np.arange(math.floor(least / spacing), most / spacing + 1)
        self._phases = 2 * np.pi * step * np.outer(trend, [self.moveouts[0], spacing])
        model = np.zeros((len(self.moveouts), 2, whole_vectors(self._count)), np.float32)
        _invert(self._parts(spectra), self._phases, model)
        self.panel = self._in_time(model)
        """m[moveout, time]"""

    def modelled(self, panel: Samples) -> Samples:
        """d[trace, time], from a part of the panel."""
        model = self._parts(scipy.fft.rfft(panel / self._scale, self._length))
        data = np.zeros((len(self._phases), *model.shape[1:]), np.float32)
        _forward(model, self._phases, data)
        return self._in_time(data)

    def _parts(self, spectra: ComplexSamples) -> Samples:
        parts = np.zeros((len(spectra), 2, whole_vectors(self._count)), np.float32)
        parts[:, 0, : self._count] = spectra.real[:, : self._count]
        parts[:, 1, : self._count] = spectra.imag[:, : self._count]
        return parts

    def _in_time(self, parts: Samples) -> Samples:
        spectra = np.zeros((len(parts), self._length // 2 + 1), np.complex64)
        spectra.real[:, : self._count] = parts[:, 0, : self._count]
        spectra.imag[:, : self._count] = parts[:, 1, : self._count]
        return np.asarray(scipy.fft.irfft(spectra, self._length)[:, : self._size] * self._scale)


@kernel
def _vectors(count: int) -> Samples:
    return aligned_zeros(count * 2 * LANES).reshape(count, 2, LANES)


@kernel
def _turns(phases: Floats, count: int) -> Samples:
    """[trace, part, frequency]: exp(i n phase), for the frequency numbers n up to `count`."""
    turns = np.empty((len(phases), 2, count), np.float32)
    for x in range(len(phases)):
        value, step = 1 + 0j, np.exp(1j * phases[x])
        for n in range(LANES):
            turns[x, 0, n], turns[x, 1, n] = value.real, value.imag
            value *= step
        for n in range(LANES, count, LANES):
            put(
                turns, x, n, times(get(turns, x, n - LANES), (splat(value.real), splat(value.imag)))
            )
    return turns


@kernel
def _invert(data: Samples, phases: Floats, model: Samples) -> None:
    """`phases[trace]` are ω q φ at the first frequency, for the first q and for a step in q."""
    traces, count, size = len(data), len(model), data.shape[2]
    starts, steps = _turns(phases[:, 0], size), _turns(phases[:, 1], size)
    terms, powers = _vectors(traces), _vectors(traces)
    toeplitz, right, lower = _vectors(count), _vectors(count), _vectors(count * count)
    sizes, damping = np.zeros(count), np.empty(count, np.float32)
    for first in range(0, size, LANES):
        for x in range(traces):
            put(terms, x, 0, times(get(data, x, first), get(starts, x, first)))
            put(powers, x, 0, (splat(1), splat(0)))
        for q in range(count):  # Lᴴ d, and the first column of Lᴴ L.
            total = column = splat(0), splat(0)
            for x in range(traces):
                term, power, step = get(terms, x, 0), get(powers, x, 0), get(steps, x, first)
                total, column = plus(total, term), plus(column, power)
                put(terms, x, 0, times(term, step))
                put(powers, x, 0, times(power, step))
            put(right, q, 0, total)
            put(toeplitz, q, 0, column)
        largest = sizes.max()
        for q in range(count):
            weight = sizes[q] / largest + _WEAKEST if largest else 1.0
            damping[q] = _DAMPING * traces / weight
        _solve(toeplitz, damping, lower, right)
        for q in range(count):
            put(model, q, first, get(right, q, 0))
            energy = 0.0
            for lane in range(LANES):
                energy += right[q, 0, lane] ** 2 + right[q, 1, lane] ** 2
            sizes[q] = _MEMORY * sizes[q] + math.sqrt(energy)


@kernel
def _solve(toeplitz: Samples, damping: Samples, lower: Samples, right: Samples) -> None:
    """Into `right`, by the factors L D Lᴴ. Row i of L starts at lower[i n], and ends in 1 / D."""
    count, scaled = len(right), _vectors(len(right))
    for i in range(count):
        diagonal, solved = load(toeplitz, (0, 0, 0)) + splat(damping[i]), get(right, i, 0)
        for j in range(i):
            even, odd = get(toeplitz, i - j, 0), (splat(0), splat(0))
            for k in range(0, j - 1, 2):
                even = minus(even, times_conjugate(get(scaled, k, 0), get(lower, j * count + k, 0)))
                odd = minus(
                    odd, times_conjugate(get(scaled, k + 1, 0), get(lower, j * count + k + 1, 0))
                )
            if j % 2:
                odd = minus(
                    odd, times_conjugate(get(scaled, j - 1, 0), get(lower, j * count + j - 1, 0))
                )
            whole, inverse = plus(even, odd), load(lower, (j * count + j, 0, 0))
            entry = whole[0] * inverse, whole[1] * inverse
            put(scaled, j, 0, whole)
            put(lower, i * count + j, 0, entry)
            diagonal = diagonal - times_conjugate(whole, entry)[0]
            solved = minus(solved, times(entry, get(right, j, 0)))
        store(lower, (i * count + i, 0, 0), splat(1) / diagonal)
        put(right, i, 0, solved)
    for i in range(count - 1, -1, -1):
        value, inverse = get(right, i, 0), load(lower, (i * count + i, 0, 0))
        value = value[0] * inverse, value[1] * inverse
        for k in range(i + 1, count):
            value = minus(value, times_conjugate(get(right, k, 0), get(lower, k * count + i, 0)))
        put(right, i, 0, value)


@kernel
def _forward(model: Samples, phases: Floats, data: Samples) -> None:
    """L m, by Horner's rule."""
    size = data.shape[2]
    starts, steps = _turns(phases[:, 0], size), _turns(phases[:, 1], size)
    for first in range(0, size, LANES):
        for q in range(len(model) - 1, -1, -1):
            value = get(model, q, first)
            for x in range(len(data)):
                turned = times_conjugate(get(data, x, first), get(steps, x, first))
                put(data, x, first, plus(turned, value))
        for x in range(len(data)):
            put(data, x, first, times_conjugate(get(data, x, first), get(starts, x, first)))
