"""How the data are drawn. None of this changes a result, so no command offers it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from moveout.migration.uncertainty import Quantity
from moveout.settings import LengthUnit, Settings, setting
from moveout.settings.units import (
    DECIBELS,
    LENGTH_UNITS,
    METRES,
    METRES_PER_SECOND,
    PERCENT,
    SHORT_TIME,
    Unit,
)
from moveout.spectra import MEASURE_LABELS, MIGRATION_MEASURES


class TraceStyle(StrEnum):
    GREY = "grey"
    COLOUR = "colour"
    WIGGLE = "wiggle"


class FieldKind(StrEnum):
    RMS = "rms"
    INTERVAL = "interval"
    ERROR = "error"
    DIFFERENCE = "difference"


SPECTRUM_COLOURS = {
    "viridis": "Viridis",
    "inferno": "Inferno",
    "cividis": "Cividis",
    "CET-L17": "White to blue",
    "turbo": "Rainbow",
}
OWN_CONTOURS = "own"
FIELD_LABELS = {
    FieldKind.RMS: "RMS velocity",
    FieldKind.INTERVAL: "Interval velocity",
    FieldKind.ERROR: "Standard error",
    FieldKind.DIFFERENCE: "RMS against guide",
}


@dataclass(frozen=True)
class DisplaySettings(Settings):
    unit: LengthUnit = setting(
        "show in", choices=LENGTH_UNITS, heading="Units", default=LengthUnit.METRES
    )
    """For display only: exports are in metres."""
    style: TraceStyle = setting(
        "style",
        choices=dict(zip(TraceStyle, ("Grey", "Red-blue", "Wiggle"), strict=True)),
        heading="Gathers",
        default=TraceStyle.GREY,
    )
    """Variable density, or wiggles with filled peaks."""
    gain: float = setting("gain", DECIBELS, (-60, 60), default=0.0)
    """Draws the traces stronger or weaker. The spectra do not change."""
    clip: float = setting("clip", PERCENT, (50, 100), step=0.5, decimals=1, default=99.0)
    """The percentile of amplitude that is drawn at full strength."""
    reversed_polarity: bool = setting("reverse polarity", default=False)
    """Draws troughs as peaks."""
    absolute_offsets: bool = setting("absolute offsets", default=False)
    """Folds a split spread in two."""
    pick_hyperbolas: bool = setting("hyperbolas of picks", default=True)
    """Draws them on the gather."""
    spectrum_colours: str = setting(
        "colours", choices=SPECTRUM_COLOURS, heading="Spectra", default="viridis"
    )
    """All but the rainbow are perceptually uniform."""
    spectrum_clip: float = setting("clip", PERCENT, (50, 100), step=0.2, decimals=1, default=99.8)
    """The percentile of coherence at the top of the colour bar. Lower shows weak events."""
    neighbours: bool = setting("neighbouring functions", heading="On the spectra", default=True)
    """Draws those of the nearest picked CMPs."""
    error_bars: bool = setting("standard errors", default=True)
    """A band of two about the field, and a bar of one on each pick that stands alone."""
    spectral_width: bool = setting("spectral width", default=False)
    """How broad the spectrum is about the picks. It is not their error, and is far larger."""
    field: FieldKind = setting(
        "show", choices=FIELD_LABELS, heading="Velocity field", default=FieldKind.RMS
    )
    """What the Velocity pane and the overlay show."""
    field_over_stack: bool = setting("over the stack", default=False)
    """Tints the stack with the field (V)."""
    contours: str | None = setting(
        "contours",
        choices={OWN_CONTOURS: "Its own", **MEASURE_LABELS},
        heading="Spectra",
        default=None,
    )
    """Draws contours over each spectrum's colours: its own, or those of another measure."""


class Vectors(StrEnum):
    BOTH = "xt"
    HORIZONTAL = "x"
    VERTICAL = "t"
    NONE = "none"


def _limit(quantity: str, unit: Unit, start: float, **details: Any) -> Any:
    about = f"Marks where the map passes this, while the map is of {quantity}."
    label = quantity.capitalize()
    return setting("limit", unit, help=about, label=label, start=start, default=None, **details)


@dataclass(frozen=True)
class UncertaintyDisplay(Settings):
    quantity: Quantity = setting(
        "map",
        choices={quantity: quantity.short_text for quantity in Quantity},
        heading="Uncertainty",
        default=Quantity.WIDTH_V,
    )
    """Spectral width or standard error, in velocity, time or position."""
    weighted: str = setting(
        "weighted",
        choices={name: MEASURE_LABELS[name] for name in MIGRATION_MEASURES[1:]},
        default="svd",
    )
    """The weighted spectrum that conventional semblance is compared with."""
    vectors: Vectors = setting(
        "show",
        choices={each: each.name.capitalize() for each in Vectors},
        heading="Vectors",
        default=Vectors.BOTH,
    )
    """Which bars of uncertainty are drawn on the image."""
    exaggeration: float | None = setting(
        "exaggeration", label="Scale ×", step=1, start=1, default=None
    )
    """How many times their true length the bars are. Unset: fitted."""
    limit_v: float | None = _limit(
        "velocity", METRES_PER_SECOND, 100, heading="Red when over", step=10, decimals=1
    )
    limit_t: float | None = _limit("time", SHORT_TIME, 0.01, step=1, decimals=2)
    limit_x: float | None = _limit("position", METRES, 25, step=5, decimals=2)
    vector_width: bool = setting("width, not error", heading="Vectors", default=False)
    """The bars give the spectral width, in place of the standard error (U)."""

    @property
    def vector_quantity(self) -> Quantity:
        return Quantity.WIDTH_V if self.vector_width else Quantity.SIGMA_V

    @property
    def limit(self) -> float | None:
        """Above this, `quantity` is too uncertain."""
        return {"v": self.limit_v, "t": self.limit_t, "x": self.limit_x}[self.quantity[-1]]
