"""Modelled field lines as surveys and files, and how results on them are judged."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

import moveout
from moveout.data import Pick, PickSet, VelocityFunction
from moveout.workflows.demo import as_traces
from moveout.workflows.picks import VelocityPicks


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


def true_picks(line):
    cdps, times = np.unique(line.cdps)[::20], np.arange(0.05, line.time.end, 0.05)
    rows = line.earth.rms_velocity(line.midpoints(cdps), times)
    functions = (VelocityFunction(map(Pick, times.tolist(), row.tolist())) for row in rows)
    return VelocityPicks(PickSet(dict(zip(cdps.tolist(), functions, strict=True))))


def velocity_error(line, section):
    """The mean, in per cent, over the full-fold line from 0.4 s to 0.3 s before its end."""
    folds, times = section.survey.index.folds, section.time
    full, within = folds == folds.max(), (times >= 0.4) & (times <= times[-1] - 0.3)
    true = line.earth.rms_velocity(line.midpoints(section.cdp[full]), times[within])
    return 100 * np.abs(section.samples[full][:, within] / true - 1).mean()


def statics_errors(line, is_source, x, delays):
    """The rms in ms over all stations: as it stands, and less its mean over a spread.

    A constant for all sources, or all receivers, is not counted: it only moves time zero.
    """
    errors = delays - line.delays[1 - is_source, np.rint(x / line.station).astype(int)]
    for kind in (is_source, ~is_source):
        errors[kind] -= errors[kind].mean()
    near = np.abs(x - x[:, None]) <= np.ptp(line.offsets) / 2
    return 1000 * errors.std(), 1000 * (errors - near @ errors / near.sum(axis=1)).std()


def gather_semblance(gathers, first=0.4, last=2.3):
    """Σ (Σ a)² / Σ M Σ a², over the NMO gathers that have a fold of six or more."""
    within = (gathers.time >= first) & (gathers.time <= last)
    cdps, coherent, whole = gathers.headers["cdp"], 0, 0
    for cdp in np.unique(cdps):
        if len(traces := gathers.samples[cdps == cdp][:, within].astype(float)) >= 6:
            coherent += (traces.sum(axis=0) ** 2).sum()
            whole += ((traces != 0).sum(axis=0) * (traces**2).sum(axis=0)).sum()
    return coherent / whole


def decibels(before, after, truth):
    """How much nearer `after` is to the truth."""
    return 10 * np.log10(((before - truth) ** 2).sum() / ((after - truth) ** 2).sum())
