"""What the user chooses about blending and deblending."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.settings import NOT_NEGATIVE, Settings, setting
from moveout.settings.units import COUNT, METRES_PER_SECOND, PERCENT, SECONDS, SHORT_TIME, Unit


class Separator(StrEnum):
    PSEUDO = "pseudo"
    MEDIAN = "median"
    DIRECT = "direct"
    SPARSE = "sparse"


class GatherSort(StrEnum):
    SHOT = "shot"
    RECEIVER = "receiver"
    CMP = "cmp"


class Norm(StrEnum):
    L1 = "l1"
    L2 = "l2"
    SQUARED = "squared"


class Polarity(StrEnum):
    SAME = "same"
    ALTERNATING = "alternating"
    RANDOM = "random"


class Grouping(StrEnum):
    NEIGHBOURING = "neighbouring"
    RANDOM = "random"
    CONTINUOUS = "continuous"


_SEPARATORS = {
    Separator.SPARSE: "Sparse inversion",
    Separator.DIRECT: "Direct inversion",
    Separator.MEDIAN: "Vector median",
    Separator.PSEUDO: "Pseudo",
}
_NORMS = {Norm.L1: "L1", Norm.L2: "L2", Norm.SQUARED: "L2 squared"}
_PERIODS = Unit("periods", "PERIODS", 0.1, 1)


@dataclass(frozen=True)
class DeblendSettings(Settings):
    method: Separator = setting(
        "method", choices=_SEPARATORS, heading="Separation", default=Separator.SPARSE
    )
    """How the shots are separated."""
    velocity: float = setting(
        "slowest apparent velocity", METRES_PER_SECOND, label="Slowest", default=1500.0
    )
    """The slowest apparent velocity that is kept."""
    iterations: int = setting(
        "number of iterations", COUNT, (2, 1000), label="Iterations", step=10, default=40
    )
    """Of sparse inversion. More separate better, and cost in proportion."""
    traces: int = setting(
        "number of traces in the median", COUNT, (3, 31), label="Median of", step=2, default=9
    )
    """Traces in the median. More reject more bursts, and smooth more."""
    order: GatherSort = setting(
        "gather",
        choices={GatherSort.RECEIVER: "Receiver", GatherSort.SHOT: "Shot", GatherSort.CMP: "CMP"},
        heading="Show",
        option=None,
        default=GatherSort.RECEIVER,
    )
    """The one nearest the current CMP is shown."""
    done: str = ""
    """The `recipe` that made the project's survey."""
    sort: GatherSort = setting(
        "sort of the median's gathers",
        choices={GatherSort.RECEIVER: "Receivers", GatherSort.CMP: "CMPs"},
        label="Median on",
        heading="Separation",
        default=GatherSort.RECEIVER,
    )
    """The gathers that the median filters. CMP gathers need a high fold."""
    norm: Norm = setting("norm", choices=_NORMS, heading="Vector median", default=Norm.L1)
    """The distance between the median's vectors. Squared, it lets bursts pull as a mean does."""
    vector_length: float = setting("vector length", _PERIODS, (0.1, 5), default=0.8)
    """Of the median's vectors, in dominant periods. Longer ones hold a dip more steadily."""
    dip_step: float | None = setting(
        "dip step", SHORT_TIME, (1e-6, 0.1), step=0.1, decimals=3, start=0.001, default=None
    )
    """Between the median's trial dips, as a time from one trace to the next. Unset: that which
    moves the farthest trace by a sixth of a period."""

    @property
    def works_on(self) -> GatherSort:
        return self.sort if self.method == Separator.MEDIAN else GatherSort.RECEIVER

    @property
    def recipe(self) -> str:
        slowest = f"down to {self.velocity:g} m/s"
        return {
            Separator.PSEUDO: "Pseudo-deblending",
            Separator.MEDIAN: f"Vector median of {self.traces} traces, {slowest}{self._variant}",
            Separator.DIRECT: f"Direct inversion, {slowest}",
            Separator.SPARSE: f"Sparse inversion, {self.iterations} iterations",
        }[self.method]

    @property
    def _variant(self) -> str:
        """Only what differs from the defaults, since projects hold recipes that say no more."""
        words = {
            "sort": "in CMP gathers",
            "norm": f"{_NORMS[self.norm]} norm",
            "vector_length": f"vectors of {self.vector_length:g} periods",
            "dip_step": f"dips {1000 * (self.dip_step or 0):g} ms a trace apart",
        }
        usual = DeblendSettings()
        return "".join(f", {w}" for n, w in words.items() if getattr(self, n) != getattr(usual, n))


@dataclass(frozen=True)
class ScheduleSettings(Settings):
    shots: int = setting("number of shots in a record", COUNT, label="Shots at once", default=2)
    """How many shots share a record, or sound at once in a continuous one."""
    grouping: Grouping = setting(
        "grouping",
        choices={each: each.capitalize() for each in Grouping},
        default=Grouping.NEIGHBOURING,
    )
    """Which shots share a record."""
    dither: float = setting("longest delay", SECONDS, step=0.25, decimals=2, default=2.0)
    """The longest random delay."""
    seed: int = setting("seed", COUNT, NOT_NEGATIVE, default=0)
    """Another gives other delays."""
    amplitude_spread: float = setting("amplitude spread", PERCENT, (0, 90), default=0.0)
    """Each shot's amplitude is drawn from within this much of 1, in percent."""
    polarity: Polarity = setting(
        "polarity", choices={each: each.capitalize() for each in Polarity}, default=Polarity.SAME
    )
    """Which shots are reversed: none, every second one fired, or about half at random."""
