"""What is compared with what, and which of their sections is on show."""

from dataclasses import dataclass
from typing import Any

from moveout.migration.uncertainty import Quantity
from moveout.settings import NOT_NEGATIVE, Settings, setting
from moveout.settings.units import COUNT, METRES, PERCENT
from moveout.spectra import SEMBLANCE

PICK_SET, MODEL = "picks:", "model:"
MIGRATION_PICKS, DEMO = "migration", "demo"
"""A side is a measure's name, one of these two, or a name in the project after its prefix."""

SECTION_LABELS = {
    "image": "Image",
    "velocity": "Velocity",
    "interval": "Interval velocity",
    **{str(quantity): quantity.short_text for quantity in Quantity},
    "epsilon": "ε",
    "delta": "δ",
    "coverage": "Ray coverage",
}


def _keep(side: str) -> Any:
    about = f"The share of each CMP's traces that the {side} side keeps, chosen at random."
    return setting(
        "share of traces kept", PERCENT, (1, 100), label="Keep", help=about, default=100.0
    )


def _offset(side: str) -> Any:
    about = f"The {side} side drops the traces beyond this offset. Unset: none."
    return setting(
        "longest offset", METRES, label="Offsets to", help=about, start=1000, default=None
    )


@dataclass(frozen=True)
class ComparisonSettings(Settings):
    first: str = SEMBLANCE
    second: str = "svd"
    truth: str = ""
    """The pick set that errors are measured from. With none, they are from the first side."""
    first_keep: float = _keep("first")
    first_offset: float | None = _offset("first")
    second_keep: float = _keep("second")
    second_offset: float | None = _offset("second")
    stacked: bool = setting("stacked", label="Before migration", default=False)
    """Compare stacking velocities and stacks, which is quicker and gives no widths."""
    seed: int = setting("seed", COUNT, NOT_NEGATIVE, default=0)
    """Another seed drops other traces."""
    section: str = setting("show", choices=SECTION_LABELS, option=None, default="image")
    """What the panes compare."""
