"""Blending, and the four separators on the reference survey and on field data."""

import numpy as np
import pytest

from moveout.deblending import direct
from moveout.deblending.blending import BlendingOperator
from moveout.deblending.schedule import draw_schedule
from moveout.deblending.separation import check
from moveout.deblending.settings import DeblendSettings, ScheduleSettings
from moveout.errors import InputError
from support.blended import DT, acquired, mobil, reference_shots, separated, snr
from support.gathers import ricker
from support.public import public

# Receivers are separated one by one, so a few of the 128 stand for all.
X, _, SHOTS = reference_shots(receivers=[0, 40, 64, 127])


@pytest.mark.parametrize("per_record", [1, 3, 12])
def test_the_adjoint_passes_a_dot_test(per_record):
    random = np.random.default_rng(per_record)
    delays = random.uniform(0, 150, 12)
    blending = BlendingOperator(np.arange(12.0), delays, np.arange(12) // per_record, 100, 230)
    shots = random.standard_normal((12, 100), "f4")
    records = random.standard_normal((12 // per_record, 230), "f4")
    there, back = blending.forward(shots) * records, shots * blending.adjoint(records)
    assert there.sum() == pytest.approx(back.sum(), rel=1e-4)


def test_putting_back_the_misfit_never_overshoots():
    blending = BlendingOperator(
        np.arange(3.0), np.array([40.4, 40.5, 44.6]), np.zeros(3, int), 50, 140
    )
    spikes = np.eye(150, dtype="f4").reshape(150, 3, 50)
    matrix = [blending.adjoint(blending.forward(s) / blending.overlap).ravel() for s in spikes]
    assert np.linalg.eigvalsh(matrix).max() == pytest.approx(1, abs=1e-3)


def test_fractional_delays_are_those_of_the_closed_form():
    delays, time = np.array([10.37, 61.5]), DT * np.arange(200)
    shots = np.array([ricker(time[:120] - 0.2), -ricker(time[:120] - 0.3)], "f4")
    record = BlendingOperator(np.arange(2.0), delays, np.zeros(2, int), 120, 200).forward(shots)[0]
    true = ricker(time - 0.2 - DT * delays[0]) - ricker(time - 0.3 - DT * delays[1])
    assert record == pytest.approx(true, abs=1e-4)


@pytest.mark.parametrize(("method", "least"), [("direct", 40), ("sparse", 25), ("median", 15)])
def test_the_reference_survey_in_pairs(method, least):
    assert snr(separated(acquired(X, SHOTS), method), SHOTS) > least


def test_pseudo_deblending_is_the_adjoint_over_n():
    acquisition = acquired(X, SHOTS, shots=3)
    pseudo_deblended = acquisition.pseudo_deblended(np.arange(len(acquisition.x)))
    assert np.abs(separated(acquisition, "pseudo") - pseudo_deblended / 3).max() < 1e-5
    assert np.vdot(pseudo_deblended, SHOTS) / np.vdot(SHOTS, SHOTS) == pytest.approx(1, abs=0.03)


def test_a_long_line_is_inverted_in_pieces_without_seams():
    x, _, shots = reference_shots(1000, [100])
    acquisition = acquired(x, shots)
    assert len(list(direct.pieces(acquisition.blending(acquisition.gathers[0])[0]))) == 4
    found = separated(acquisition, "direct")
    assert min(snr(found[n], shots[n]) for n in range(50, 600)) > 35


def test_aliased_shots_get_a_warning_and_yield_to_sparse_inversion():
    x, _, shots = reference_shots(64, [60], spacing=30.0)
    acquisition, settings = acquired(x, shots), DeblendSettings("direct", 2000)
    assert "limit of 17 Hz" in check(acquisition, settings)[0]
    assert not check(acquired(X, SHOTS), settings)
    assert snr(separated(acquisition, "direct"), shots) < 15
    assert snr(separated(acquisition, "sparse"), shots) > 25


def test_a_continuous_field_record():
    shots, acquisition = mobil(public("field/mobil.npy"))
    assert snr(separated(acquisition, "sparse"), shots) > 18.3
    with pytest.raises(InputError, match="grouped records"):
        check(acquisition, DeblendSettings("direct"))


@pytest.mark.parametrize("grouping", ["neighbouring", "random"])
def test_a_schedule_fires_each_shot_once(grouping):
    shots = np.arange(101, 131)
    rows = np.array(draw_schedule(shots, -10.0 * shots, 2, ScheduleSettings(3, grouping, 0.5)))
    assert sorted(rows[:, 1]) == list(shots)
    assert list(np.bincount(rows[:, 0].astype(int))[1:]) == [3] * 10
    assert 0 <= rows[:, 3].min() < rows[:, 3].max() <= 0.5
    widths = np.ptp(rows[:, 2].reshape(10, 3), axis=1)
    assert (widths == 20).all() == (grouping == "neighbouring")
