"""Text files as people's editors and spreadsheets save them."""

import codecs
import math
import re
import unicodedata
from pathlib import Path

from moveout.errors import InputError, unreadable

MAX_TEXT_BYTES = 256 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans({"−": "-", "\ufeff": None, "\u200b": None, "\x1a": None})
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eEdD][-+]?\d+)?", re.ASCII)


class NotTextError(InputError):
    """The file may still be one of traces."""


def read_lines(path: Path, most: int = MAX_TEXT_BYTES) -> list[str]:
    """Of about the first `most` bytes, so that the last may be cut short."""
    try:
        with path.open("rb") as file:
            head = file.read(4096)
            encoding = _encoding(head, path)
            content = head + file.read(most)
    except OSError as error:
        raise unreadable(path, error) from error
    if len(content) > MAX_TEXT_BYTES:
        raise InputError(f"The file is over {MAX_TEXT_BYTES >> 20} MB.", "Split or thin it.", path)
    # Numbers and keywords are ASCII, so a legacy code page can spoil only titles and remarks.
    text = unicodedata.normalize("NFKC", content.decode(encoding, "replace")).translate(_PLAIN)
    lines = re.split(r"\r*\n|\r", text.rstrip("\0"))
    if "\0" in text.rstrip("\0"):
        line = next(n for n, each in enumerate(lines, 1) if "\0" in each)
        cause = "it holds a NUL byte, as a file does that a crash or a bad copy has damaged."
        raise bad_line(
            path, line, cause, "Check that nothing is missing there, and delete the NUL."
        )
    return lines


def number_in(text: str) -> float | None:
    """A finite number with a decimal point, and none of Python's other spellings."""
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def bad_line(
    path: Path, line: int, cause: str, remedy: str = "Mend or delete that line."
) -> InputError:
    return InputError(f"Line {line}: {cause}", remedy, path)


def _encoding(head: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    if head.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0", b"SQLite")):
        raise InputError("The file is not text.", "Save or export it as CSV.", path)
    # A header of traces has other control characters beside its zeros. Damaged text has not.
    binary = b"\0" in head.rstrip(b"\0") and (_CONTROL.search(head) or len(head.split()) < 2)
    if binary or (head and not head.strip(b"\0")):
        raise NotTextError("The file is not text.", "Save or export it as CSV.", path)
    return "utf-8"
