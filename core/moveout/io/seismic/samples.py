"""SEG-Y sample formats."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from moveout.data import Samples

ByteOrder = Literal[">", "<"]

IBM, INT32, IEEE = 1, 2, 5
_THREE_BYTE = {7: "i4", 15: "u4"}
_PLAIN = {
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}

# By the first byte: ±16^(exponent - 64) / 2^24, which holds for unnormalised fractions too.
_IBM_SCALES = np.outer([1, -1], 16.0 ** np.arange(-70, 58)).ravel()
_ROWS_IN_CACHE = 16

SAMPLE_BYTES = {
    IBM: 4,
    **dict.fromkeys(_THREE_BYTE, 3),
    **{code: int(kind[1]) for code, kind in _PLAIN.items()},
}


def decode(raw: NDArray[np.uint8], sample_format: int, order: ByteOrder) -> Samples:
    """raw[trace, byte] as float32 [trace, sample]. Values too large for it become infinite."""
    with np.errstate(over="ignore", invalid="ignore"):
        if sample_format == IBM:
            return _from_ibm(raw.view(f"{order}u4"))
        if sample_format in _THREE_BYTE:
            triples = raw.reshape(len(raw), -1, 3)
            words = np.zeros((*triples.shape[:2], 4), np.uint8)
            words[..., :3] = triples if order == ">" else triples[..., ::-1]
            values = words.view(f">{_THREE_BYTE[sample_format]}")[..., 0] >> 8
            return np.asarray(values, np.float32)
        return raw.view(order + _PLAIN[sample_format]).astype(np.float32)


def _from_ibm(words: NDArray[np.uint32]) -> Samples:
    samples = np.empty(words.shape, np.float32)
    for row in range(0, len(words), _ROWS_IN_CACHE):
        some = words[row : row + _ROWS_IN_CACHE].astype(np.uint32)
        scale = _IBM_SCALES.take(some >> 24)
        scale *= (some & 0xFFFFFF).view(np.int32)
        samples[row : row + _ROWS_IN_CACHE] = scale
    return samples


def evident_format(raw: NDArray[np.uint8], order: ByteOrder) -> int | None:
    """IBM, IEEE or INT32, where the bit patterns of four-byte samples leave no doubt.

    The first hexadecimal digit of an IBM fraction is never 0 once normalised, and mostly small.
    In IEEE the same bits start with the exponent's last, which is as often 0 as 1.
    """
    words = np.unique(raw.view(f"{order}u4")).astype(np.uint32)
    words = words[words & 0x7FFFFFFF != 0]
    if len(words) < 20 or not 0.1 < (words >> 31).mean() < 0.9:
        return None
    if np.isin(words >> 24, [0, 255]).mean() > 0.9:
        return INT32
    exponents, floats = (words >> 24) & 0x7F, words.view(np.float32)
    if ((exponents > 0x20) & (exponents < 0x60)).mean() < 0.5:
        return None
    with np.errstate(invalid="ignore"):
        if (floats == np.rint(floats)).all() and np.abs(floats).max() < 2**16:
            return None if ((words >> 20) & 15).all() else IEEE
    if len(words) < 200:
        return None
    shares = np.bincount((words >> 20) & 15, minlength=16) / len(words)
    if not shares[0] and shares[1:].all():
        return IBM
    halves = np.abs(shares[:8] - shares[8:]).sum()
    finite = not ((words >> 23) & 255 == 255).mean() > 0.01
    return IEEE if finite and halves < 0.35 and 0.5 < shares[0] / (shares[8] + 1e-9) < 2 else None
