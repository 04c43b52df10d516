"""What the user chooses about taking horizons to depth."""

from dataclasses import dataclass
from enum import StrEnum

from moveout.settings import Settings, setting


class DepthVelocities(StrEnum):
    AUTO = "auto"
    STACKING = "stacking"
    MIGRATION = "migration"


_VELOCITIES = dict(zip(DepthVelocities, ("By dip", "Stacking", "Migration"), strict=True))


@dataclass(frozen=True)
class HorizonSettings(Settings):
    velocities: DepthVelocities = setting(
        "velocities", choices=_VELOCITIES, heading="Depth", default=DepthVelocities.AUTO
    )
    """Which of a project's velocities give depth. auto takes the migration's, if there are any
    and a horizon dips or is on the image."""
    untied: bool = setting("depths untied", label="Leave untied", default=False)
    """Show the misties at the wells, but do not correct depths by them."""
