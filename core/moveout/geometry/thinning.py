"""A line as it would be with fewer traces, for trying what fold and spread are worth."""

from dataclasses import replace

import numpy as np

from moveout.data import CmpIndex, Survey
from moveout.errors import InputError

_MIN_FOLD = 3


def thinned_survey(survey: Survey, percent: float, longest: float | None, seed: int) -> Survey:
    """With `percent` of each CMP's traces, at random, of those within the `longest` offset (m).

    A CMP that would have none keeps its nearest, so that the line keeps its CDPs. With one `seed`,
    a smaller share is a part of a larger one.
    """
    index = survey.index
    if percent == 100 and (longest or np.inf) >= index.longest:
        return survey
    distances, starts = np.abs(index.offsets), np.cumsum(index.folds) - index.folds
    cmps = np.repeat(np.arange(len(index.cdps)), index.folds)
    within = distances <= (longest or np.inf)
    lots = np.random.default_rng(seed).random(len(cmps))
    order = np.lexsort((np.where(within, lots, 1 + distances), cmps))
    folds = np.rint(np.bincount(cmps, within) * percent / 100).clip(1)
    if folds.max() < _MIN_FOLD:
        raise InputError(
            f"No CMP would have {_MIN_FOLD} traces left, of up to {index.folds.max()}.",
            "Keep a larger share of the traces, or longer offsets.",
        )
    kept = order[np.arange(len(cmps)) - starts[cmps] < folds[cmps]]
    fewer = CmpIndex(index.traces[kept], index.cdps[cmps[kept]], index.offsets[kept])
    return replace(survey, index=fewer)
