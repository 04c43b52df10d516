"""What the user chooses about common-image gathers in depth, and their scan."""

from dataclasses import dataclass

from moveout.settings import Settings, setting
from moveout.settings.units import COUNT, METRES, PERCENT
from moveout.spectra import MEASURE_LABELS, SEMBLANCE


@dataclass(frozen=True)
class GatherSettings(Settings):
    measure: str = setting(
        "coherence measure",
        choices=MEASURE_LABELS,
        label="Measure",
        heading="Image gathers",
        option="method",
        default=SEMBLANCE,
    )
    """The measure of how flat each trial makes the gather."""
    span: float = setting("span of the scan", PERCENT, (1, 40), label="Span", default=10.0)
    """The model is tried as up to this much too slow and too fast."""
    offset_classes: int = setting(
        "number of offset classes", COUNT, (3, 200), label="Offsets", step=4, default=40
    )
    """How many traces a gather has, at most. Fewer are each less noisy."""
    aperture: float | None = setting("aperture", METRES, step=100, start=1500, default=None)
    """How far energy may move sideways. Unset: the depth."""
