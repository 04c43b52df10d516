"""How the data are drawn. None of this changes a result."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.depth.crs.sections import Attribute
from moveout.errors import require_positive
from moveout.migration.uncertainty import Quantity
from moveout.settings import LengthUnit
from moveout.spectra.settings import Measure


class TraceStyle(StrEnum):
    GREY = "grey"
    COLOUR = "colour"
    WIGGLE = "wiggle"


class FieldKind(StrEnum):
    RMS = "rms"
    INTERVAL = "interval"
    DIFFERENCE = "difference"


@dataclass(frozen=True)
class DisplaySettings:
    """`gain` is in dB, and the clips are percentiles."""

    unit: LengthUnit = LengthUnit.METRES
    style: TraceStyle = TraceStyle.GREY
    gain: float = 0.0
    clip: float = 99.0
    reversed_polarity: bool = False
    absolute_offsets: bool = False
    pick_hyperbolas: bool = True
    spectrum_colours: str = "viridis"
    spectrum_clip: float = 99.8
    error_bars: bool = True
    spectral_width: bool = False
    neighbours: bool = True
    field: FieldKind = FieldKind.RMS
    field_over_stack: bool = False


class Vectors(StrEnum):
    NONE = "none"
    HORIZONTAL = "x"
    VERTICAL = "t"
    BOTH = "xt"


@dataclass(frozen=True)
class UncertaintyDisplay:
    """Which uncertainty is shown, and against which `weighted` spectrum.

    The limits are in m/s, s and m. With no `exaggeration`, a round one is chosen for the view.
    """

    quantity: Quantity = Quantity.WIDTH_V
    weighted: Measure = Measure.SVD
    vectors: Vectors = Vectors.BOTH
    exaggeration: float | None = None
    limit_v: float | None = None
    limit_t: float | None = None
    limit_x: float | None = None

    def __post_init__(self) -> None:
        for value in (self.exaggeration, self.limit_v, self.limit_t, self.limit_x):
            require_positive("limit or exaggeration", value)

    @property
    def limit(self) -> float | None:
        """Above this, `quantity` is too uncertain."""
        return {"v": self.limit_v, "t": self.limit_t, "x": self.limit_x}[self.quantity[-1]]


class ModelField(StrEnum):
    VELOCITY = "velocity"
    COVERAGE = "coverage"
    EPSILON = "epsilon"
    DELTA = "delta"
    DIFFERENCE = "difference"


@dataclass(frozen=True)
class DepthDisplay:
    """What the Depth workspace shows. `model` and `other` name kept models."""

    attribute: Attribute = Attribute.STACK
    field: ModelField = ModelField.VELOCITY
    model: str = ""
    other: str = ""
    points: bool = True
    rays: bool = False
