"""What the user chooses about velocity continuation."""

from dataclasses import dataclass, replace

from moveout.data import PickSet, round_step, significant
from moveout.errors import InputError
from moveout.settings import Settings, setting
from moveout.settings.units import COUNT, HERTZ, METRES, METRES_PER_SECOND, SECONDS
from moveout.spectra import MEASURE_LABELS, MIGRATION_MEASURES, SEMBLANCE, ScanSettings
from moveout.spectra.defaults import PERIODS_PER_WINDOW
from moveout.spectra.settings import SvdWeight

_BAND = 2.6  # The highest frequency of a wavelet, in dominant frequencies.
# Against the stacking picks. Dip lowers a migration velocity, and peaks need their flanks.
_BELOW, _ABOVE = 0.8, 1.2
_VELOCITIES = 100


@dataclass(frozen=True)
class MigrationSettings(Settings):
    """The line is migrated at `v0`, and continued from `vmin` to `vmax`. None follows the line."""

    v0: float = setting(
        "migration velocity", METRES_PER_SECOND, label="Migrate at", heading="Continuation"
    )
    """The velocity migrated at. The middle of the scan is best."""
    vmin: float = ScanSettings.like("vmin", heading="")
    """The slowest velocity continued to. Picks below are held at it."""
    vmax: float = ScanSettings.like("vmax")
    """The fastest velocity continued to. Picks above are held at it."""
    dv: float = ScanSettings.like("dv")
    """Between velocities. The cost follows their number."""
    window: float = ScanSettings.like("window")
    highest: float = setting("highest frequency", HERTZ, label="Band to")
    """The highest frequency kept. The cost follows it."""
    stretch_mute: float = ScanSettings.like("stretch_mute")
    offset_classes: int = setting(
        "number of offset classes", COUNT, (3, 200), label="Most offsets", step=4, default=40
    )
    """How many common-offset sections, at most. The cost follows it."""
    earliest: float | None = setting(
        "earliest time", SECONDS, label="Earliest", start=0.3, default=None
    )
    """The full band is kept from here down. Earlier costs more. Unset: a tenth of the record."""
    aperture: float | None = setting("aperture", METRES, step=100, start=1500, default=None)
    """How far energy may move sideways. Unset: enough for 35°."""
    measure: str = setting(
        "spectrum",
        choices={name: MEASURE_LABELS[name] for name in MIGRATION_MEASURES},
        label="Pick on",
        heading="Uncertainty",
        option="method",
        default=SEMBLANCE,
    )
    """The spectrum of automatic picks, and of the widths on the image and in exports."""
    svd_slope: float | None = ScanSettings.like("svd_slope")
    svd_threshold: float | None = ScanSettings.like("svd_threshold")
    svd_weight: SvdWeight = ScanSettings.like("svd_weight")

    def check(self) -> None:
        if self.scan.velocity.size < 5:
            raise InputError("That step makes fewer than five velocities.", "Take a smaller one.")

    @classmethod
    def default_for(
        cls, scan: ScanSettings, picks: PickSet | None = None, metres: float = 1.0
    ) -> "MigrationSettings":
        """Over the range of the stacking `picks`, or else of their scan, from its middle.

        Velocities are round in the unit that is so many `metres`.
        """
        low, high = scan.vmin, scan.vmax
        if picks and picks.cdps:
            # Less the few most extreme, which may be mispicks.
            picked = sorted(pick.velocity for cdp in picks.cdps for pick in picks[cdp])
            low, high = _BELOW * picked[len(picked) // 100], _ABOVE * picked[-1 - len(picked) // 50]
        low, high = (significant(limit / metres, 3) for limit in (low, high))
        highest = significant(_BAND * PERIODS_PER_WINDOW / scan.window)
        step = round_step(high - low, _VELOCITIES)
        v0, vmin, vmax, dv = (each * metres for each in ((low + high) / 2, low, high, step))
        return cls(v0, vmin, vmax, dv, scan.window, highest, stretch_mute=scan.stretch_mute)

    @property
    def scan(self) -> ScanSettings:
        shared = self.declared().keys() & ScanSettings.declared().keys()
        return ScanSettings(**{name: getattr(self, name) for name in shared})

    @property
    def for_cubes(self) -> "MigrationSettings":
        """Without what is applied only when the cubes are read."""
        weight = SvdWeight.LOGISTIC
        return replace(
            self, measure=SEMBLANCE, svd_slope=None, svd_threshold=None, svd_weight=weight
        )
