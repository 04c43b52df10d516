"""What a project holds."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from moveout.data.survey import ReadOptions
from moveout.display.settings import Display
from moveout.errors import unreadable
from moveout.picking.pick_set import PickSet
from moveout.spectra.conditioning import Conditioning
from moveout.spectra.parameters import Scan

_BLOCKS, _BLOCK_BYTES = 16, 16384


@dataclass(frozen=True)
class Source:
    """A seismic file, and how it is to be read."""

    path: Path
    fingerprint: str
    options: ReadOptions


@dataclass(frozen=True)
class Contents:
    source: Source
    conditioning: Conditioning
    scan: Scan
    display: Display
    picks: PickSet = field(default_factory=PickSet)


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
