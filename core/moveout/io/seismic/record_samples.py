"""The samples of field records, read a few traces at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Samples
from moveout.errors import InputError, unreadable

COPY_AGAIN = "Copy it from the recorder again, or leave it out."

# Zeros may make a file's traces this many times larger, or fill this many samples.
_MOST_PADDING, _FREE_PADDING = 16, 2**22


@dataclass(frozen=True)
class Encoding:
    """`group` samples take `size` bytes, which `decode` turns into numbers."""

    size: int
    decode: Callable[[bytes], NDArray[np.number]]
    group: int = 1

    def bytes_of(self, samples: int) -> int:
        return -(-samples // self.group) * self.size


def plain(dtype: str) -> Encoding:
    kind = np.dtype(dtype)
    return Encoding(kind.itemsize, lambda raw: np.frombuffer(raw, kind))


def twenty_bit(order: str, shifts: tuple[int, ...], bias: int = 0) -> Encoding:
    """A word of four exponents, at these `shifts`, then four mantissas in ones' complement."""

    def decode(raw: bytes) -> Floats:
        words = np.frombuffer(raw, f"{order}i2").reshape(-1, 5).astype(np.int32)
        mantissas = words[:, 1:] + (words[:, 1:] < 0)
        exponents = (words[:, :1] >> np.array(shifts, np.int32) & 15) - bias
        return np.asarray(np.ldexp(mantissas.astype(np.float64), exponents)).ravel()

    return Encoding(10, decode, group=4)


@dataclass(frozen=True, eq=False)
class StoredTraces:
    """Where each trace's samples start in the file, how many it has, and what descales them."""

    path: Path
    starts: Ints
    lengths: Ints
    encodings: list[Encoding]
    scales: Floats
    samples: int

    def __post_init__(self) -> None:
        if not self.samples:
            raise InputError("Its traces have no samples.", COPY_AGAIN, self.path)
        filled = self.samples * len(self.lengths)
        if filled > _MOST_PADDING * int(self.lengths.sum()) + _FREE_PADDING:
            cause = (
                f"One trace has {self.samples:,} samples and most have far fewer, "
                "so its headers seem damaged."
            )
            raise InputError(cause, COPY_AGAIN, self.path)

    def read(self, traces: Ints) -> Samples:
        """Values that are not finite are passed on, for the caller to count."""
        samples = np.zeros((len(traces), self.samples), np.float32)
        try:
            with self.path.open("rb", buffering=0) as file, np.errstate(all="ignore"):
                for row, trace in zip(samples, traces.tolist(), strict=True):
                    encoding, length = self.encodings[trace], int(self.lengths[trace])
                    size = encoding.bytes_of(length)
                    file.seek(self.starts[trace])
                    if len(raw := file.read(size)) < size:
                        cause = "The file has become shorter since it was opened."
                        raise InputError(cause, "Open it again.", self.path)
                    row[:length] = encoding.decode(raw)[:length] * self.scales[trace]
        except OSError as error:
            raise unreadable(self.path, error) from error
        return samples
