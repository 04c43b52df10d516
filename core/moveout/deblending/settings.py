"""What the user chooses about blending and deblending."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.errors import InputError, require_positive

MAX_ITERATIONS, MAX_MEDIAN_TRACES = 1000, 31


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


@dataclass(frozen=True)
class DeblendSettings:
    """`velocity` is the slowest apparent one. `done` is the `recipe` that made the survey."""

    method: Separator = Separator.SPARSE
    velocity: float = 1500.0
    iterations: int = 40
    traces: int = 9
    order: GatherSort = GatherSort.RECEIVER
    done: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Separator(self.method))
        require_positive("slowest apparent velocity", self.velocity)
        if not 2 <= self.iterations <= MAX_ITERATIONS:
            raise InputError(f"{self.iterations} iterations.", f"Give 2 to {MAX_ITERATIONS}.")
        if not 3 <= self.traces <= MAX_MEDIAN_TRACES:
            raise InputError(
                f"A median of {self.traces} traces.", f"Give 3 to {MAX_MEDIAN_TRACES}."
            )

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
class ScheduleSettings:
    """`shots` share a record, or overlap in a continuous one. `dither` is the longest delay (s)."""

    shots: int = 2
    grouping: Grouping = Grouping.NEIGHBOURING
    dither: float = 2.0
    seed: int = 0

    def __post_init__(self) -> None:
        require_positive("number of shots in a record", self.shots)
        require_positive("longest delay", self.dither)
        if self.seed < 0:
            raise InputError(f"The seed is {self.seed}.", "Give zero or more.")
