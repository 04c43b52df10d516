"""What every kind of seismic file gives, before its headers are interpreted."""

from pathlib import Path
from typing import Protocol

from moveout.data import HeaderColumns, Ints, Samples, TraceHeaders
from moveout.settings import LengthUnit


class TraceSource(Protocol):
    """`count` traces of up to `samples` samples, with `headers` as SEG-Y would have them.

    `interval` (µs) and `unit` are those of the whole file, and are 0 and None if it states none.
    """

    path: Path
    kind: str
    """The format, in words."""
    count: int
    samples: int
    interval: float
    unit: LengthUnit | None
    headers: HeaderColumns
    warnings: list[str]
    revision: int
    """Of SEG-Y. Before revision 1, some bytes were free for any use."""
    is_su: bool
    is_field_format: bool
    """Whether it is SEG-2 or SEG-D, which hold no offsets, no CDPs and no scalars to doubt."""

    def read(self, traces: Ints) -> Samples: ...

    def read_headers(self, traces: Ints) -> TraceHeaders: ...

    def text(self) -> str:
        """Its text header, if it has one."""
