"""The vector median's norms, vector length and dip step, and its run on CMP gathers."""

from dataclasses import replace

import numpy as np
import pytest

from moveout.deblending.median import vector_median
from moveout.deblending.separation import check, gathers_for, separate
from moveout.deblending.settings import DeblendSettings
from moveout.errors import InputError
from support.blended import DT, acquired, reference_shots, snr

DISTANCES = {
    "l1": lambda d: np.abs(d).sum(-1),
    "l2": lambda d: np.sqrt(np.square(d).sum(-1)),
    "squared": lambda d: np.square(d).sum(-1),
}
SX, GX, SHOTS = reference_shots(24, range(12), spacing=15.0)


def slow_median(gather, trace, time, traces, half, dips, norm):
    """For dips of whole samples a trace, away from the gather's edges."""
    lags, found = np.arange(-half, half + 1), []
    for dip in dips:
        near = np.arange(traces) - traces // 2
        vectors = np.array([gather[trace + j, time + dip * j + lags] for j in near])
        found += [(DISTANCES[norm](vectors - a).sum(), a[half]) for a in vectors]
    return min(found)[1]


def with_cmps(**how):
    sx, gx = np.repeat(SX, len(GX)), np.tile(GX, len(SX))
    return replace(acquired(SX, SHOTS, **how), cdps=((sx + gx) / 15).astype(int), offsets=gx - sx)


def filtered(acquisition, **choices):
    settings = DeblendSettings("median", 2000, **choices)
    out = np.full((len(acquisition.x), acquisition.samples), np.nan)
    for traces, samples in separate(acquisition, settings, gathers_for(acquisition, settings)):
        out[traces] = samples
    return out


@pytest.mark.parametrize(("norm", "median"), [("l1", 3), ("l2", 3), ("squared", 4)])
@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_the_published_example(norm, median, scale):
    gather = np.repeat(scale * np.array([[1], [2], [1000], [3], [4]]), 30, axis=1).astype("f4")
    assert vector_median(gather, np.arange(5.0), 5, 8, 0, norm)[2] / scale == pytest.approx(median)


@pytest.mark.parametrize("norm", DISTANCES)
@pytest.mark.parametrize(("length", "dips"), [(0.4, [-2, -1, 0, 1, 2]), (1.2, [-2, 0, 2])])
def test_against_a_slow_version(norm, length, dips):
    gather = np.random.default_rng(0).standard_normal((7, 60), "f4")
    found = vector_median(gather, np.arange(7.0), 5, 10, 2, norm, length, dips[1] - dips[0])
    slow = [slow_median(gather, 3, t, 5, round(5 * length), dips, norm) for t in range(12, 48)]
    assert found[3, 12:48] == pytest.approx(slow, abs=1e-5)


@pytest.mark.parametrize("grouping", ["random", "continuous"])
def test_cmp_gathers_are_filtered_along_offset(grouping):
    acquisition = with_cmps(grouping=grouping)
    found = filtered(acquisition, sort="cmp", norm="l2", vector_length=2, dip_step=0.001)
    blended = acquisition.pseudo_deblended(np.arange(len(found)))
    assert snr(found, SHOTS) > snr(blended, SHOTS) + 6
    cmp = np.flatnonzero(acquisition.cdps == 15)[::-1]
    own = acquisition.offsets[cmp], 9, acquisition.period, 1 / (2000 * DT), "l2", 2
    assert found[cmp] == pytest.approx(vector_median(blended[cmp], *own, 0.001 / DT / 30))


def test_the_usual_norm_is_l1():
    gather = np.random.default_rng(0).standard_normal((7, 60), "f4")
    usual = gather, np.arange(7.0), 5, 10, 2
    assert np.array_equal(vector_median(*usual), vector_median(*usual, "l1"))
    assert DeblendSettings().norm == "l1"


def test_shots_that_never_overlap_are_not_smoothed():
    assert snr(filtered(with_cmps(shots=1), sort="cmp"), SHOTS) > 60


def test_too_low_a_fold_and_too_many_dips():
    acquisition, settings = with_cmps(), DeblendSettings("median", sort="cmp")
    assert "25% of the traces" in check(acquisition, settings)[0]
    assert not check(acquisition, replace(settings, traces=5))
    with pytest.raises(InputError, match="No CMP has 5 traces"):
        check(replace(acquisition, cdps=np.arange(len(acquisition.x)) // 4), settings)
    with pytest.raises(InputError, match=r"from 6.73e-05 to 0.02 s"):
        check(acquisition, replace(settings, dip_step=1e-5))


def test_a_recipe_names_only_what_is_not_usual():
    usual = DeblendSettings("median")
    assert usual.recipe == "Vector median of 9 traces, down to 1500 m/s"
    changes = {"sort": "cmp", "norm": "l2", "vector_length": 1, "dip_step": 0.001}
    recipes = {replace(usual, **{name: value}).recipe for name, value in changes.items()}
    assert len(recipes - {usual.recipe}) == 4
