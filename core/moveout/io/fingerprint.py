"""Tell whether a file is the one that was seen before."""

import hashlib
from pathlib import Path

from moveout.errors import unreadable
from moveout.settings import ReadOptions

_BLOCKS, _BLOCK_BYTES = 16, 16384
_RECORD_BLOCKS, _RECORD_BYTES, _RECORD_DIGITS = 3, 4096, 10


def fingerprint(path: Path, options: ReadOptions | None = None) -> str:
    """The size and a hash of evenly spread blocks: quick at any size, and kept by a copy.

    A line of many files has a word for each, so that one which changes can be named.
    """
    if options and options.files:
        return " ".join(map(short_fingerprint, options.paths(path)))
    size, digest = _sampled(path, _BLOCKS, _BLOCK_BYTES)
    return f"{size}:{digest[:32]}"


def short_fingerprint(path: Path) -> str:
    size, digest = _sampled(path, _RECORD_BLOCKS, _RECORD_BYTES)
    return f"{size}:{digest[:_RECORD_DIGITS]}"


def _sampled(path: Path, blocks: int, length: int) -> tuple[int, str]:
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            size = file.seek(0, 2)
            for block in range(blocks):
                file.seek(max(size - length, 0) * block // (blocks - 1))
                digest.update(file.read(length))
    except OSError as error:
        raise unreadable(path, error) from error
    return size, digest.hexdigest()
