"""The velocities that the demo lines were modelled with."""

import numpy as np

from moveout.data import FlatDatum, Floats, PickSet, Survey
from moveout.data.survey import per_survey
from moveout.io.seismic.text_header import text_header
from moveout.synthetic import earth
from moveout.synthetic.demo import CMP_SPACING, TITLE
from moveout.synthetic.field import DATUM, LAND, MARINE
from moveout.workflows.picks import VelocityPicks

_EVERY, _A_LAYER = 4, 6  # CMPs from one function to the next, and picks in a thick layer.


@per_survey
def demo_velocities(survey: Survey) -> VelocityPicks | None:
    """The true RMS velocities, if its text header says that the line is a demo."""
    header = text_header(survey.path) if survey.path.is_file() else ""
    cdps = survey.cdps[::_EVERY]
    field = next((line for line in (LAND, MARINE) if line.title in header), None)
    if field:
        times, v2t = field.earth.reflectors(field.midpoints(cdps))
    elif TITLE in header:
        times, v2t = _of_plain_demo((cdps - 1) * np.float64(CMP_SPACING))
    else:
        return None
    rows = np.repeat(cdps, times.shape[1]), times.ravel(), np.sqrt(v2t / times).ravel()
    picks = ((*row, 0.0, False) for row in zip(*(each.tolist() for each in rows), strict=True))
    flat = FlatDatum(DATUM, LAND.replacement_velocity) if field is LAND else None
    return VelocityPicks(PickSet.from_plain(picks), flat=flat)


def _of_plain_demo(x: Floats) -> tuple[Floats, Floats]:
    """[x, pick]: t and v² t at each reflector, and at times between, over which v² t is linear."""
    known = np.array([(each.time, each.velocity**2 * each.time) for each in earth.horizons(x)])
    between = np.linspace(known[:-1], known[1:], _A_LAYER, endpoint=False, axis=1)
    times, v2t = np.concatenate([*between, known[-1:]]).transpose(1, 2, 0)
    return times, v2t
