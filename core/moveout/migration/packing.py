"""Traces of the cubes as bytes on disk. A format has `row_bytes`, `packed` and `unpack`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from moveout.data import Samples
from moveout.runtime import kernel

Bytes = NDArray[np.uint8]

_ONE = 2047  # The code of a coherence of 1.


@dataclass(frozen=True)
class Packing:
    row_bytes: Callable[[int], int]
    """Of a trace of so many samples."""
    _pack: Callable[[Samples, int, Bytes], None]
    unpack: Callable[[Bytes, Samples], None]
    """Into `out[trace, time]`."""

    def packed(self, traces: Samples, size: int) -> Bytes:
        """[trace, byte], of the first `size` samples."""
        rows = np.empty((len(traces), self.row_bytes(size)), np.uint8)
        self._pack(np.ascontiguousarray(traces, np.float32), size, rows)
        return rows


@kernel
def _pack_amplitudes(traces: Samples, size: int, rows: Bytes) -> None:
    for i in range(len(rows)):
        trace, codes = traces[i, :size], rows[i, 4:].view(np.int16)
        sizes, peak = trace.view(np.uint32), np.uint32(1 << 23)
        for k in range(size):  # Floats are ordered as their bits are, and integers vectorise.
            peak = max(peak, np.uint32(sizes[k] & 0x7FFFFFFF))
        rows[i, :4].view(np.uint32)[0] = peak
        gain = np.float32(1) / rows[i, :4].view(np.float32)[0]
        for k in range(size):
            codes[k] = np.int32(np.rint(trace[k] * gain * np.float32(32767)))


@kernel
def _unpack_amplitudes(rows: Bytes, out: Samples) -> None:
    for i in range(len(rows)):
        step, codes = (
            rows[i, :4].view(np.float32)[0] / np.float32(32767),
            rows[i, 4:].view(np.int16),
        )
        for k in range(out.shape[1]):
            out[i, k] = step * np.float32(codes[k])


@kernel
def _pack_coherence(traces: Samples, size: int, rows: Bytes) -> None:
    half, one = size + 1 >> 1, np.float32(1)
    codes = np.zeros(2 * half, np.int32)
    for i in range(len(rows)):
        for k in range(size):
            value = max(traces[i, k], np.float32(0))
            value = value if value <= one else one + one - one / np.sqrt(value)
            codes[k] = np.int32(value * np.float32(_ONE) + np.float32(0.5))
        high, low, later = rows[i], rows[i, 2 * half :], codes[half:]
        for k in range(2 * half):
            high[k] = codes[k] >> 4
        for k in range(half):
            low[k] = codes[k] & 15 | later[k] << 4


@kernel
def _unpack_coherence(rows: Bytes, out: Samples) -> None:
    size, one = out.shape[1], np.float32(1)
    half = size + 1 >> 1
    for i in range(len(rows)):
        for part in range(2):
            high, low, trace = rows[i, part * half :], rows[i, 2 * half :], out[i, part * half :]
            for k in range(half - part * (size & 1)):
                value = np.float32(np.int32(high[k] << 4 | low[k] >> 4 * part & 15)) / np.float32(
                    _ONE
                )
                rest = max(one + one - value, np.float32(1 / _ONE))
                trace[k] = value if value <= one else one / (rest * rest)


AMPLITUDES = Packing(lambda size: 4 + 2 * size, _pack_amplitudes, _unpack_amplitudes)
"""Each trace's peak as a float32, and then 16 bits a sample."""

COHERENCE = Packing(lambda size: 3 * (size + 1 >> 1), _pack_coherence, _unpack_coherence)
"""12 bits a sample: x from 0 to 1 within 0.00025, and above that, as for σ1/σ2, 2 - 1 / sqrt(x).

The top eight bits of each come first. Then a sample shares a byte with that half a trace on.
"""
