"""What a velocity scan is asked to do."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.data import Axis
from moveout.errors import InputError
from moveout.settings import NOT_NEGATIVE, Settings, setting
from moveout.settings.units import COUNT, METRES_PER_SECOND, PERCENT, SHORT_TIME

MAX_VELOCITIES = 4001
MAX_WINDOW_SAMPLES = 501
MAX_SCAN_CELLS = 50_000_000


class BdsOrder(StrEnum):
    NEAR_FAR = "near-far"
    RANDOM = "random"


class WindowShape(StrEnum):
    AUTO = "auto"
    STRETCHED = "stretched"
    SHIFTED = "shifted"


class SvdWeight(StrEnum):
    LOGISTIC = "logistic"
    RATIO = "ratio"


@dataclass(frozen=True)
class ScanSettings(Settings):
    """A setting that is None is estimated by its measure, from the gather that is scanned."""

    vmin: float = setting("lowest velocity", METRES_PER_SECOND, label="Lowest", heading="Scan")
    """The slowest trial velocity."""
    vmax: float = setting("highest velocity", METRES_PER_SECOND, label="Highest")
    """The fastest trial velocity."""
    dv: float = setting("velocity step", METRES_PER_SECOND, label="Step", step=5, decimals=1)
    """Between trial velocities. Smaller is finer and slower."""
    window: float = setting("window", SHORT_TIME)
    """The time over which coherence is summed: 1 to 1.5 dominant periods is usual."""
    stretch_mute: float = setting("stretch mute", PERCENT, default=50.0)
    """Samples that NMO stretches by more than this are left out."""
    svd_slope: float | None = setting(
        "SVD weight's slope",
        label="Slope",
        heading="SVD weight",
        step=0.5,
        decimals=3,
        start=3,
        default=None,
    )
    """How abruptly the weight rises with σ1/σ2 at the threshold."""
    svd_threshold: float | None = setting(
        "SVD weight's threshold", label="Threshold", start=3, default=None
    )
    """The ratio σ1/σ2 that gets half weight. Higher sharpens peaks and loses weak events."""
    bds_order: BdsOrder = setting(
        "trace order",
        choices={order: order.capitalize() for order in BdsOrder},
        heading="BDS",
        default=BdsOrder.NEAR_FAR,
    )
    """Near-far alternates the nearest and farthest traces in one pass. Random shuffles them."""
    bds_passes: int = setting("number of random passes", COUNT, (1, 20), label="Passes", default=3)
    """How many random orders. Each sharpens the peaks, and dims slow, curved events."""
    bds_seed: int = setting("seed", COUNT, NOT_NEGATIVE, option="seed", default=0)
    """Another gives other random orders."""
    window_shape: WindowShape = setting(
        "window shape",
        choices={shape: shape.capitalize() for shape in WindowShape},
        heading="Scan",
        default=WindowShape.AUTO,
    )
    """Shifted windows are free of NMO stretch, and slower. Auto shifts those of SVD and σ1/σ2."""
    svd_weight: SvdWeight = setting(
        "SVD weight",
        choices={weight: weight.capitalize() for weight in SvdWeight},
        label="Weight",
        heading="SVD weight",
        default=SvdWeight.LOGISTIC,
    )
    """Logistic keeps weak events. Ratio multiplies by σ1/σ2 itself, with no slope or threshold."""

    def check(self) -> None:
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
