"""What the command line asks of the window. The core cannot show one itself."""

from dataclasses import dataclass
from pathlib import Path

from moveout.settings import ReadOptions


@dataclass(frozen=True)
class WindowRequest:
    paths: tuple[Path, ...] = ()
    options: ReadOptions | None = None
    demo: str = ""
    """Its kind: plain, blended, land, marine or shots."""
