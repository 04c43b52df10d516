"""What the user chooses about the data points, the tomography and the depth grid."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from moveout.data import Thomsen
from moveout.data.anisotropy import require_physical
from moveout.depth.crs.settings import check_v0
from moveout.errors import require_positive, require_within

# SEG-Y holds the depth step in millimetres, in two signed bytes.
MAX_ITERATIONS, MAX_DEPTH, MAX_DZ = 200, 50_000, 32


class StartingModel(StrEnum):
    LINEAR = "linear"
    POWER = "power"
    EXPONENTIAL = "exponential"
    DIX = "dix"


@dataclass(frozen=True)
class TomographySettings:
    """Lengths are in m, and None follows the data.

    Points pass the coherence `threshold`, on `every` Nth CMP. Each starting law has the velocity
    `v0` and the `gradient` (1/s) at the surface. `smoothing` is a factor on the usual.
    """

    threshold: float | None = None
    every: int | None = None
    start: StartingModel = StartingModel.LINEAR
    v0: float | None = None
    gradient: float | None = None
    exponent: float = 0.5
    epsilon: Thomsen = field(default_factory=Thomsen)
    delta: Thomsen = field(default_factory=Thomsen)
    knot_x: float | None = None
    knot_z: float | None = None
    smoothing: float = 1.0
    iterations: int = 20
    zmax: float | None = None
    dz: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", StartingModel(self.start))
        object.__setattr__(self, "every", self.every and round(self.every))
        check_v0(self.v0)
        require_positive("knot spacing along the line", self.knot_x)
        require_positive("knot spacing in depth", self.knot_z)
        require_positive("number of CMPs between points", self.every)
        for name in ("epsilon", "delta"):
            require_physical(name, np.array(getattr(self, name).values))
        require_within("coherence threshold", self.threshold, 0, 1)
        require_within("gradient", self.gradient, -5, 50)
        require_within("exponent", self.exponent, 0.01, 5)
        require_within("smoothing", self.smoothing, 0.001, 1000)
        require_within("number of iterations", self.iterations, 0, MAX_ITERATIONS)
        require_within("greatest depth", self.zmax, 1, MAX_DEPTH)
        require_within("depth step", self.dz, 0.01, MAX_DZ)

    @property
    def is_vti(self) -> bool:
        return bool(self.epsilon or self.delta)
