"""What the user chooses about velocity continuation."""

from dataclasses import dataclass, replace

from moveout.data import PickSet, significant
from moveout.errors import InputError, require_positive
from moveout.spectra.defaults import PERIODS_A_WINDOW, velocity_step
from moveout.spectra.settings import Measure, ScanSettings

MEASURES = (Measure.SEMBLANCE, Measure.SVD, Measure.BDS)
MAX_OFFSET_CLASSES = 200
_BAND = 2.6  # The highest frequency of a wavelet, in dominant frequencies.


@dataclass(frozen=True)
class MigrationSettings:
    """The line is migrated at `v0`, and continued from `vmin` to `vmax` (m/s).

    Frequencies up to `highest` (Hz) are kept from the time `earliest` (s) down. Energy moves at
    most `aperture` (m) sideways. Those left as None follow from the line, as do the SVD constants.
    """

    v0: float
    vmin: float
    vmax: float
    dv: float
    window: float
    highest: float
    earliest: float | None = None
    aperture: float | None = None
    offset_classes: int = 40
    stretch_mute: float = 50.0
    measure: Measure = Measure.SEMBLANCE
    svd_slope: float | None = None
    svd_threshold: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "measure", Measure(self.measure))
        require_positive("migration velocity", self.v0)
        require_positive("highest frequency", self.highest)
        require_positive("earliest time", self.earliest)
        require_positive("aperture", self.aperture)
        if self.scan.velocity.size < 5:
            raise InputError("That step makes fewer than five velocities.", "Take a smaller one.")
        if not 3 <= self.offset_classes <= MAX_OFFSET_CLASSES:
            raise InputError(
                f"{self.offset_classes} offset classes were asked for.",
                f"Give 3 to {MAX_OFFSET_CLASSES}.",
            )

    @classmethod
    def suiting(cls, scan: ScanSettings, picks: PickSet | None = None) -> "MigrationSettings":
        """Over the range of the stacking `picks`, or else of their scan, from its middle."""
        low, high = scan.vmin, scan.vmax
        if picks and picks.cdps:
            picked = sorted(pick.velocity for cdp in picks.cdps for pick in picks[cdp])
            low, high = 0.8 * picked[len(picked) // 100], 1.2 * picked[-1 - len(picked) // 50]
        low, high = (significant(limit, 3) for limit in (low, high))
        highest = significant(_BAND * PERIODS_A_WINDOW / scan.window)
        step = velocity_step(low, high, trials=100)
        return cls(
            (low + high) / 2, low, high, step, scan.window, highest, stretch_mute=scan.stretch_mute
        )

    @property
    def scan(self) -> ScanSettings:
        limits = self.vmin, self.vmax, self.dv
        return ScanSettings(
            *limits, self.window, self.stretch_mute, self.svd_slope, self.svd_threshold
        )

    @property
    def for_cubes(self) -> "MigrationSettings":
        """Without what is applied only when the cubes are read."""
        return replace(self, measure=Measure.SEMBLANCE, svd_slope=None, svd_threshold=None)

    def scaled(self, factor: float) -> "MigrationSettings":
        lengths = {name: getattr(self, name) for name in ("v0", "vmin", "vmax", "dv", "aperture")}
        return replace(self, **{name: size and size * factor for name, size in lengths.items()})
