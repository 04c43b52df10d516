"""What the user chooses about the data points, the tomography and the depth grid."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from moveout.data import Thomsen
from moveout.data.anisotropy import LIMITS, require_physical
from moveout.depth.crs.settings import CrsSettings
from moveout.settings import Settings, setting
from moveout.settings.units import (
    CMPS,
    COUNT,
    DEGREES,
    METRES,
    PER_SECOND,
    PERCENT,
    SHORT_TIME,
    Unit,
)

# SEG-Y holds the depth step in millimetres, in two signed bytes.
MAX_DZ = 32
MAX_GRADIENT = 2000  # In 1/s. Soil can gain 500 m/s in a metre.
# A constant, or the name of a depth table or section.
_THOMSEN = Unit("", "VALUE|FILE", 0.01, 3)


class StartingModel(StrEnum):
    LINEAR = "linear"
    POWER = "power"
    EXPONENTIAL = "exponential"
    DIX = "dix"
    WELL = "well"


class Fit(StrEnum):
    CURVATURE = "curvature"
    ALL = "all"


ERRORS = "position_error", "time_error", "slope_error", "curvature_error"
"""The settings that serve only where all four data are fitted."""

_STARTING_LAWS = {
    StartingModel.LINEAR: "v0 + k z",
    StartingModel.POWER: "v0 (1 + a z)^b",
    StartingModel.EXPONENTIAL: "v0 exp(a z)",
    StartingModel.DIX: "Dix, from the picks",
    StartingModel.WELL: "The wells",
}


@dataclass(frozen=True)
class TomographySettings(Settings):
    """None follows the data."""

    threshold: float | None = setting(
        "coherence threshold",
        limits=(0, 1),
        label="Above",
        heading="Data points",
        step=0.05,
        start=0.5,
        default=None,
    )
    """The least coherence of a point. Lower gives more, and less sure ones."""
    every: int | None = setting(
        "number of CMPs between points", CMPS, label="Every", start=5, default=None
    )
    """Points are taken on CMPs this far apart."""
    start: StartingModel = setting(
        "starting model",
        choices=_STARTING_LAWS,
        label="From",
        heading="Start",
        default=StartingModel.LINEAR,
    )
    """The model that the inversion starts from."""
    v0: float | None = CrsSettings.like("v0", heading="")
    """The vertical velocity at the surface, to which the model is tied."""
    gradient: float | None = setting(
        "gradient", PER_SECOND, (-5, MAX_GRADIENT), start=0.6, default=None
    )
    """How fast the starting velocity grows with depth, at the surface."""
    exponent: float = setting("exponent", limits=(0.01, 5), default=0.5)
    """The exponent b of the power law. Below 1, the gradient fades with depth."""
    epsilon: Thomsen = setting(
        "epsilon", _THOMSEN, LIMITS["epsilon"], label="ε", heading="Anisotropy", default=Thomsen()
    )
    """About how much faster waves go sideways than down, as a fraction."""
    delta: Thomsen = setting("delta", _THOMSEN, LIMITS["delta"], label="δ", default=Thomsen())
    """The NMO velocity is √(1 + 2δ) times the vertical, so δ sets depths."""
    knot_x: float | None = setting(
        "knot spacing along the line",
        METRES,
        label="Knots x",
        heading="Inversion",
        start=500,
        default=None,
    )
    """The knot spacing along the line. Closer knots allow more detail."""
    knot_z: float | None = setting(
        "knot spacing in depth", METRES, label="Knots z", start=500, default=None
    )
    """The knot spacing in depth, at the surface. Closer knots allow more detail."""
    smoothing: float = setting("smoothing", limits=(0.001, 1000), step=0.25, default=1.0)
    """A factor on the usual smoothing. More gives a plainer model that fits less well."""
    iterations: int = setting(
        "number of iterations", COUNT, (0, 200), label="Iterations", step=5, default=20
    )
    """At most. It stops sooner once the model has settled."""
    zmax: float | None = setting(
        "greatest depth", METRES, (1, 50_000), label="Depth", step=100, start=3000, default=None
    )
    """How deep the model and the images go."""
    dz: float | None = setting(
        "depth step",
        METRES,
        (0.01, MAX_DZ),
        label="Step",
        step=1,
        decimals=2,
        start=5,
        default=None,
    )
    """The depth step of the images and exports."""
    well: tuple[tuple[float, float], ...] = ()
    """Depths (m) and vertical velocities (m/s), for a start from the wells."""
    widening: float = setting(
        "widening of the knots",
        limits=(1, 20),
        label="Widen",
        heading="Inversion",
        step=0.5,
        default=1.0,
    )
    """How many times as far apart in depth the knots are at the model's base as at the surface."""
    fit: Fit = setting(
        "choice of data to fit",
        choices={Fit.CURVATURE: "Curvature", Fit.ALL: "All four data"},
        label="Fit",
        heading="Data and their errors",
        default=Fit.CURVATURE,
    )
    """Curvature alone, or each point's position, time, slope and curvature, within their errors."""
    position_error: float | None = setting(
        "position error",
        METRES,
        (0.001, 1000),
        label="Position",
        step=1,
        decimals=2,
        start=10,
        default=None,
    )
    """The standard error of a point's place on the line, in a fit of all four. Unset: one CMP."""
    time_error: float | None = setting(
        "time error",
        SHORT_TIME,
        (0.00001, 0.1),
        label="Time",
        step=1,
        decimals=2,
        start=0.004,
        default=None,
    )
    """That of its two-way time. Unset: a tenth of a period."""
    slope_error: float = setting(
        "slope error", DEGREES, (0.01, 20), label="Slope", step=0.25, decimals=2, default=1.0
    )
    """That of its slope, as an angle of emergence."""
    curvature_error: float = setting(
        "curvature error",
        PERCENT,
        (0.01, 20),
        label="Curvature",
        step=0.25,
        decimals=2,
        default=1.0,
    )
    """That of its curvature, as NMO velocity, for a point of usual coherence and moveout."""

    def check(self) -> None:
        for name in ("epsilon", "delta"):
            require_physical(name, np.array(getattr(self, name).values))

    @property
    def in_words(self) -> str:
        """Those that have a bearing on the model."""
        idle = ["fit", *ERRORS] * (self.fit != Fit.ALL) + ["widening"] * (self.widening == 1)
        return self.describe(*(name for name in self.declared() if name not in idle))

    @property
    def is_vti(self) -> bool:
        return bool(self.epsilon or self.delta)
