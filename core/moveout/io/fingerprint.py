"""Tell whether a file is the one that was seen before."""

import hashlib
from pathlib import Path

from moveout.errors import unreadable

_BLOCKS, _BLOCK_BYTES = 16, 16384


def fingerprint(path: Path) -> str:
    """The size and a hash of evenly spread blocks: quick at any size, and kept by a copy."""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            size = file.seek(0, 2)
            for block in range(_BLOCKS):
                file.seek(max(size - _BLOCK_BYTES, 0) * block // (_BLOCKS - 1))
                digest.update(file.read(_BLOCK_BYTES))
    except OSError as error:
        raise unreadable(path, error) from error
    return f"{size}:{digest.hexdigest()[:32]}"
