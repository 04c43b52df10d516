"""What the user chooses about blending and deblending."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.settings import NOT_NEGATIVE, Settings, setting
from moveout.settings.units import COUNT, METRES_PER_SECOND, SECONDS


class Separator(StrEnum):
    PSEUDO = "pseudo"
    MEDIAN = "median"
    DIRECT = "direct"
    SPARSE = "sparse"


class GatherSort(StrEnum):
    SHOT = "shot"
    RECEIVER = "receiver"
    CMP = "cmp"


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

    @property
    def recipe(self) -> str:
        slowest = f"down to {self.velocity:g} m/s"
        return {
            Separator.PSEUDO: "Pseudo-deblending",
            Separator.MEDIAN: f"Vector median of {self.traces} traces, {slowest}",
            Separator.DIRECT: f"Direct inversion, {slowest}",
            Separator.SPARSE: f"Sparse inversion, {self.iterations} iterations",
        }[self.method]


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
