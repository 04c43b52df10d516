"""The text headers of a SEG-Y file, in EBCDIC or ASCII."""

import re
from codecs import BOM_BE, BOM_LE
from pathlib import Path
from typing import BinaryIO

TEXT_HEADER = 3200
FILE_HEADER = 3600
_MAX_TEXT_HEADERS = 1000
_END_OF_TEXT = re.compile(r"\(\(\s*SEG\s*:\s*EndText\s*\)\)", re.IGNORECASE)


def text_header(path: Path, first_trace: int = FILE_HEADER, most: int = 100) -> str:
    """In lines, from EBCDIC or ASCII, with any extended headers that precede `first_trace`."""
    with path.open("rb") as file:
        starts = [0, *range(FILE_HEADER, min(first_trace, most * TEXT_HEADER), TEXT_HEADER)]
        blocks = [read_at(file, start, TEXT_HEADER) for start in starts]
    lines: list[str] = []
    for block in blocks:
        versions = (block.decode(code) for code in ("latin-1", "cp037"))
        text = max(versions, key=lambda text: len(re.findall("[A-Za-z0-9 ]", text)))
        for part in text.split("\n") if text.count("\n") > 5 else [text]:
            plain = "".join(c if c.isprintable() else " " for c in part)
            lines += (plain[first : first + 80].rstrip() for first in range(0, len(plain), 80))
    return "\n".join(lines).rstrip()


def is_text(head: bytes) -> bool:
    # Every seismic header has zero bytes. Text has them only in UTF-16, and then not in pairs.
    return b"\0\0" not in head and (b"\0" not in head or head[:2] in (BOM_LE, BOM_BE))


def count_text_headers(file: BinaryIO) -> int:
    for count in range(_MAX_TEXT_HEADERS):
        block = read_at(file, FILE_HEADER + count * TEXT_HEADER, TEXT_HEADER)
        if any(_END_OF_TEXT.search(block.decode(code)) for code in ("latin-1", "cp037")):
            return count + 1
    return 0


def count_trailers(file: BinaryIO, size: int) -> int:
    """The blocks of text that end the file."""
    most = min((size - FILE_HEADER) // TEXT_HEADER, _MAX_TEXT_HEADERS)
    for count in range(most):
        block = read_at(file, size - (count + 1) * TEXT_HEADER, TEXT_HEADER)
        versions = (block.rstrip(b"\0").decode(code, "replace") for code in ("utf-8", "cp037"))
        if not any(text and "".join(text.split()).isprintable() for text in versions):
            return count
    return most


def read_at(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)
