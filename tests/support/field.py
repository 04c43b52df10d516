"""Modelled field lines as surveys and files, and how results on them are judged."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

import moveout
from moveout.workflows.demo import as_traces


@lru_cache(6)
def survey_of(line):
    source, receiver = line.stations
    return moveout.survey_from_arrays(
        line.model().samples, line.time.step, line.cdps, line.offsets,
        cdp_spacing=line.station / 2,
        source_x=source * line.station, receiver_x=receiver * line.station,
        source_elevation=line.elevations[source], receiver_elevation=line.elevations[receiver],
    )  # fmt: skip


def write(line, path, **headers):
    made = line.model()
    as_traces(replace(made, headers=made.headers | headers), {"shots": True}).save(path)
    return path


def correlation(a, b):
    return float(np.vdot(a, b) / np.linalg.norm(a) / np.linalg.norm(b))
