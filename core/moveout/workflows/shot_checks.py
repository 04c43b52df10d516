"""Look for faults in a line's shots, and say them in words."""

from moveout.data import Survey, per_survey, significant
from moveout.data.shots import ShotFault, ShotFlag
from moveout.geometry.mending import shots_of
from moveout.geometry.shots import geometry_of, placed_shots
from moveout.runtime import Progress, silent
from moveout.settings import LengthUnit
from moveout.statics.shot_checks import ShotCheck as ShotCheck
from moveout.statics.shot_checks import check_shots


def check_survey(survey: Survey, progress: Progress = silent) -> ShotCheck | None:
    """As its shots stand after their mends. None if they have no places."""
    if not (placed := placed_shots(survey)):
        return None
    if not (kept := _kept(survey)):
        geometry = geometry_of(survey)
        shots = [shot for shot in shots_of(survey) if len(shot.traces)]
        shots = [shot for shot in shots if not geometry.edit_of(shot.number).left_out]
        kept.append(check_shots(shots, placed.read, survey.time, progress))
    return kept[0]


@per_survey
def _kept(_survey: Survey) -> list[ShotCheck]:
    return []


def flag_text(flag: ShotFlag, unit: LengthUnit = LengthUnit.METRES) -> str:
    if flag.fault == ShotFault.STATION:
        way, size = "up" if flag.amount > 0 else "down", abs(flag.amount) / unit.metres
        return f"wrong station: the source was {significant(size, 3):g} {unit} {way} the line"
    if flag.fault == ShotFault.TRIGGER:
        return (
            f"{'late' if flag.amount > 0 else 'early'} trigger, by {1000 * abs(flag.amount):.3g} ms"
        )
    return str(flag.fault)
