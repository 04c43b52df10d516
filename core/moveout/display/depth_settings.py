"""What the Depth workspace shows."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.depth.crs.sections import Attribute
from moveout.depth.gather_settings import GatherSettings
from moveout.settings import Settings, setting


class ModelField(StrEnum):
    VELOCITY = "velocity"
    COVERAGE = "coverage"
    EPSILON = "epsilon"
    DELTA = "delta"
    DIFFERENCE = "difference"


@dataclass(frozen=True)
class DepthDisplay(Settings):
    """What the Depth workspace shows. `model` and `other` name kept models."""

    attribute: Attribute = Attribute.STACK
    field: ModelField = ModelField.VELOCITY
    model: str = ""
    other: str = ""
    points: bool = setting("reflection points", heading="Show", default=True)
    """Each is a dash along its dip."""
    rays: bool = setting("rays", default=False)
    """The normal rays of some of the points."""
    measure: str = GatherSettings.like("measure")
    span: float = GatherSettings.like("span")
    offset_classes: int = GatherSettings.like("offset_classes")
    aperture: float | None = GatherSettings.like("aperture")

    @property
    def gathers(self) -> GatherSettings:
        return GatherSettings(**{name: getattr(self, name) for name in GatherSettings.declared()})
