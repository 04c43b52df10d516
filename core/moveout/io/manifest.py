"""What a folder of sections says of itself, so that the next job need not be told.

A manifest is a JSON file with the digests of the sections that it describes. A folder with no
manifest, or whose sections have since been edited, is read by the remarks in its text headers.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from moveout.data import Survey
from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.seismic.text_header import text_header
from moveout.io.text import number_in
from moveout.settings import to_json

SPACING = "Metres from one CDP number to the next"
SURFACE_VELOCITY = "Near-surface velocity in m/s"
FROM_PICKS = "from the picks"


def write_manifest(path: Path, facts: Mapping[str, Any], sections: Iterable[str]) -> None:
    digests = {name: _digest(path.with_name(name)) for name in sections}
    write_lines(path, [to_json({**facts, "sha256": digests})])


def read_manifest(path: Path) -> dict[str, Any] | None:
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        facts: dict[str, Any] = json.loads(path.read_bytes())
        if all(_digest(path.with_name(n)) == digest for n, digest in facts["sha256"].items()):
            return facts
    return None


def remarked_number(section: Path, label: str) -> float | None:
    """The number that its text header gives after `label` and a colon."""
    words = text_header(section).partition(f"{label}: ")[2].split()
    return number_in(words[0]) if words else None


def metres_per_cdp(section: Survey, known: float | None) -> float:
    """From one CDP number to the next: as given, as `known`, as remarked, or by coordinates."""
    if not section.options.cdp_spacing and (
        known := known or remarked_number(section.path, SPACING)
    ):
        return known
    if section.cdp_spacing:
        return section.cdp_spacing / section.index.step
    raise InputError(
        "It gives no coordinates from which to tell the CMP spacing.",
        "Give it in metres with --cdp-spacing.",
        section.path,
    )


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
