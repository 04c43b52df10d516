"""What a velocity scan is asked to do."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.data import Axis
from moveout.errors import InputError, require_positive

MAX_VELOCITIES = 4001
MAX_WINDOW_SAMPLES = 501
MAX_BDS_PASSES = 20
MAX_SCAN_CELLS = 50_000_000


class Measure(StrEnum):
    SEMBLANCE = "semblance"
    SVD = "svd"
    BDS = "bds"
    AB = "ab"


class BdsOrder(StrEnum):
    NEAR_FAR = "near-far"
    RANDOM = "random"


@dataclass(frozen=True)
class ScanSettings:
    """Velocities are in m/s, the window in s and the stretch mute in per cent.

    The SVD weight is 1 / (1 + exp(-svd_slope (σ1/σ2 - svd_threshold))). A constant left as None is
    estimated from the gather that is scanned.
    """

    vmin: float
    vmax: float
    dv: float
    window: float
    stretch_mute: float = 50.0
    svd_slope: float | None = None
    svd_threshold: float | None = None
    bds_order: BdsOrder = BdsOrder.NEAR_FAR
    bds_passes: int = 3
    bds_seed: int = 0

    def __post_init__(self) -> None:
        for name, value in (
            ("lowest velocity", self.vmin),
            ("highest velocity", self.vmax),
            ("velocity step", self.dv),
            ("window length", self.window),
            ("stretch mute", self.stretch_mute),
            ("SVD weight's slope", self.svd_slope),
            ("SVD weight's threshold", self.svd_threshold),
        ):
            require_positive(name, value)
        if self.vmax <= self.vmin:
            raise InputError(
                "The highest velocity is not above the lowest.",
                "Raise the highest or lower the lowest.",
            )
        if (self.vmax - self.vmin) / self.dv >= MAX_VELOCITIES:
            raise InputError(
                f"That step makes more than {MAX_VELOCITIES} trial velocities.",
                "Take a larger step or a narrower range.",
            )
        if not 1 <= self.bds_passes <= MAX_BDS_PASSES:
            raise InputError(
                f"{self.bds_passes} random passes were asked for.", f"Give 1 to {MAX_BDS_PASSES}."
            )
        if self.bds_seed < 0:
            raise InputError(f"The seed is {self.bds_seed}.", "Give zero or more.")

    @property
    def velocity(self) -> Axis:
        return Axis(self.vmin, self.dv, int((self.vmax - self.vmin) / self.dv + 1e-6) + 1)

    def check_against(self, time: Axis) -> None:
        """Refuse a scan that does not fit traces sampled on `time`."""
        longest = min(MAX_WINDOW_SAMPLES, time.size)
        if self.window / time.step >= longest + 1:
            raise InputError(
                f"A window of {self.window:g} s is longer than {longest} samples.",
                f"Give at most {longest * time.step:g} s; 1 to 1.5 dominant periods is usual.",
            )
        if time.size * self.velocity.size > MAX_SCAN_CELLS:
            raise InputError(
                f"{self.velocity.size} velocities by {time.size} samples is more than "
                f"{MAX_SCAN_CELLS:,} cells.",
                "Take a larger velocity step or a narrower range.",
            )
