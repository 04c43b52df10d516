"""The sample formats of demultiplexed SEG-D, by their codes."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.io.seismic.record_samples import Encoding, plain, twenty_bit
from moveout.io.seismic.samples import IBM, decode

_INT24 = 7


def _as_in_segy(size: int, sample_format: int) -> Encoding:
    def values(raw: bytes) -> Samples:
        return decode(np.frombuffer(raw, np.uint8)[None], sample_format, ">").ravel()

    return Encoding(size, values)


def _gain_ranged(size: int, base: int) -> Encoding:
    """A sign, an exponent of `base`, and a fraction: in ones' complement if the base is 4."""
    exponent_bits = 3 if base == 4 else 2
    fraction_bits = 8 * size - 1 - exponent_bits
    full = 2**fraction_bits - 1

    def values(raw: bytes) -> Floats:
        words = np.frombuffer(raw, f">i{size}").astype(np.int32)
        fractions = words & full
        signed = np.where(words < 0, fractions - full if base == 4 else -fractions, fractions)
        exponents = (words >> fraction_bits) & (2**exponent_bits - 1)
        return np.asarray(signed * float(base) ** exponents / 2**fraction_bits)

    return Encoding(size, values)


ENCODINGS = {
    "8015": twenty_bit(">", (12, 8, 4, 0), bias=15),
    "8022": _gain_ranged(1, 4),
    "8024": _gain_ranged(2, 4),
    "8036": _as_in_segy(3, _INT24),
    "8038": plain(">i4"),
    "8042": _gain_ranged(1, 16),
    "8044": _gain_ranged(2, 16),
    "8048": _as_in_segy(4, IBM),
    "8058": plain(">f4"),
}
