"""Horizons and their depths, against closed forms and slow versions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from moveout.data import Axis, Horizon, PickSet, Top, Well
from moveout.data.inverted_field import DRAWS
from moveout.depth.horizons import editing
from moveout.depth.horizons.conversion import UNTIED, DepthConversion
from moveout.depth.horizons.dips import on_section
from moveout.depth.horizons.errors import Points, seismic_terms
from moveout.depth.horizons.highs import find_highs
from moveout.depth.horizons.scan import scan_horizon
from moveout.depth.wells.misties import mean_delta
from moveout.depth.wells.placing import on_datum
from moveout.depth.wells.velocities import mean_velocities, well_velocities
from moveout.preprocess import Flow
from moveout.spectra import ScanSettings
from support import gathers
from support.horizons import CDPS, METRES, TIME, field_of

X = CDPS * METRES
FLAT = Horizon("A").through(CDPS, np.full(len(CDPS), 1.6))


def constant(cdps, _times):
    return np.full(len(cdps), 2000.0)


def test_a_dipping_plane_moves_between_the_stack_and_the_image():
    depth, cosine = 500 + 0.3 * X, 1 / np.hypot(1, 0.3)
    stack = Horizon("A").through(CDPS, 2 * depth * cosine / 2000)
    image = on_section(stack, True, CDPS, constant, METRES)
    assert image.times == pytest.approx(2 * depth / 2000)
    assert on_section(image, False, CDPS, constant, METRES).times == pytest.approx(stack.times)
    by_migration = DepthConversion(replace(field_of(2000), migrated=True), CDPS, [stack])
    assert by_migration.depths[0].depth == pytest.approx(depth, abs=0.01)
    # A point of the image moves by v t tan θ δv / (2 v).
    assert by_migration.depths[0].sigma_x == pytest.approx(2 * depth * 0.3 * cosine * 0.004, 0.01)
    for horizon in (stack, image):
        by_stacking = DepthConversion(field_of(2000 / cosine), CDPS, [horizon])
        assert by_stacking.depths[0].depth == pytest.approx(depth, rel=0.005)
        assert "dips by 1" in " ".join(by_stacking.cautions)


def test_the_flanks_of_a_dome_are_migrated():
    radius, centre = 3000, 4000
    stack = Horizon("A").through(CDPS, (np.hypot(X - 2000, centre) - radius) / 1000)
    image = on_section(stack, True, CDPS, constant, METRES)
    near = np.abs(X - 2000) < 1200
    true = (centre - np.sqrt(radius**2 - (X[near] - 2000) ** 2)) / 1000
    assert image.times[near] == pytest.approx(true, abs=2e-4)


def test_the_allowance_for_ray_bending_is_half_the_bias_of_traced_rays():
    field = field_of(np.where(TIME.values < 1, 1800, 3600))

    def ray(p):
        cosines = np.sqrt(1 - (p * np.array([1800, 3600])) ** 2)
        return p * (np.array([1800, 3600]) ** 2 * [1, 0.6] / cosines).sum(), (
            [1, 0.6] / cosines
        ).sum()

    offsets = np.linspace(0, field.spread, 30)
    times = [ray(brentq(lambda p, x=x: ray(p)[0] - x, 0, 0.99 / 3600))[1] for x in offsets]
    stacking = np.polyfit(offsets**2, np.square(times), 1)[0] ** -0.5
    bias = stacking / np.sqrt((1800**2 + 0.6 * 3600**2) / 1.6) - 1
    terms = {t.name: t for t in seismic_terms(field, Points.at(np.array([9.0]), np.array([1.6])))}
    assert terms["bending"].variance() ** 0.5 == pytest.approx(0.5 * bias * 1980, rel=0.2)


def test_a_section_is_stretched_by_the_field_and_by_a_realisation():
    time, conversion = Axis(0, 0.004, 501), DepthConversion(field_of(2500), CDPS, [FLAT])
    samples = np.tile(gathers.ricker(time.values - 1.6), (len(CDPS), 1)).astype(np.float32)
    depths = conversion.depth_axis(time.step).values
    assert conversion.stretched(samples, time)[7] == pytest.approx(
        gathers.ricker(depths / 1250 - 1.6), abs=0.02
    )
    on_field = Points.at(CDPS.astype(float), FLAT.times)
    drawn = 2000 + conversion.ties.at(on_field)[2][:, 3]
    peaks = depths[conversion.stretched(samples, time, number=3).argmax(axis=1)]
    assert np.ptp(drawn) > 2 * depths[1]
    assert np.abs(peaks - drawn).mean() < depths[1] / 2


def test_one_depth_is_kriged_as_the_closed_form_says():
    field = field_of(2000)
    well = Well("W", 100, checkshots=((1.6, 1460),))
    ties = DepthConversion(field, CDPS, [], [well]).ties
    depth, sigma, errors = ties.at(Points.at(CDPS.astype(float), FLAT.times))
    assert depth[99] == pytest.approx(1460, abs=0.01)
    assert np.abs(depth - 1460).max() < 4
    assert sigma[99] == pytest.approx(2000 * 0.015 * field.period / 2, rel=0.01)
    assert sigma[99] < sigma[110] < sigma[150] < sigma[390]
    # Far away, the field's error and δ's change count once there and once at the well.
    assert np.sqrt(2) * 0.004 * 1600 < sigma[390] < np.sqrt(2) * np.hypot(0.004, 0.008) * 1600
    assert np.sqrt((errors**2).mean(axis=1))[[110, 390]] == pytest.approx(sigma[[110, 390]], 0.2)


def test_a_top_ties_the_horizon_of_its_name_and_no_other():
    horizons = [FLAT, replace(FLAT, name="B")]
    well = Well("W", 100, tops=(Top("a", 1500), Top("C", 900)))
    tied = DepthConversion(field_of(2000), CDPS, horizons, [well])
    assert [each.top for each in tied.misties] == ["a"]
    assert tied.misties[0].mistie == pytest.approx(100)
    assert tied.depths[0].sigma[99] < 0.5 * tied.depths[1].sigma[99]
    assert not tied.cautions
    untied = replace(tied, untied=True)
    assert (untied.depths[0].depth[99], untied.cautions) == (pytest.approx(1600), [UNTIED])
    assert untied.misties == tied.misties


def test_wells_that_disagree_widen_the_errors_between_them():
    def sigma(second):
        wells = [Well("W", cdp, checkshots=((1.6, z),)) for cdp, z in ((50, 1500), (350, second))]
        return DepthConversion(field_of(2000), CDPS, [FLAT], wells).depths[0].sigma[200]

    assert sigma(1400) > 1.8 * sigma(1500)


def test_delta_is_found_by_interval_and_water_has_none():
    field = replace(field_of(2000), floors=np.full(len(CDPS), 300.0))
    depths = 300 + np.cumsum([500 / np.sqrt(1.1), 800 / np.sqrt(1.4)])
    well = Well("W", 100, checkshots=tuple(zip((0.8, 1.6), depths.tolist(), strict=True)))
    conversion = DepthConversion(field, CDPS, [Horizon("Floor").through([390], [0.3])], [well])
    assert [each.delta for each in conversion.deltas] == pytest.approx([0.05, 0.2], abs=1e-4)
    table = mean_delta(conversion.deltas, "")
    found = np.interp([100, 500, 1200, 3000], table.depths, table.values[0])
    assert found == pytest.approx([0, 0.05, 0.2, 0.2], abs=1e-4)
    assert conversion.depths[0].depth == pytest.approx([300], abs=3)


def test_a_well_goes_to_another_datum_and_back():
    well = Well("W", 1, datum=50, checkshots=((1, 1000),), tops=(Top("A", 500),))
    lower = on_datum(well, 30, 2000)
    assert (lower.checkshots, lower.tops[0].depth) == (((0.98, 980),), 480)
    assert on_datum(lower, 50, 2000) == well


def test_checkshots_take_the_drift_out_of_a_sonic_log():
    depths = np.arange(500.0, 1501, 10)
    log = tuple(zip(depths, np.where(depths <= 1000, 2200, 3300), strict=True))
    well = Well("W", 1, checkshots=((0.5, 500), (0.5 + 0.5 + 1 / 3, 1500)), sonic=log)
    found = well_velocities(well)
    assert np.interp([500, 1500], found.depths, found.times) == pytest.approx([0.5, 4 / 3])
    assert found.sampled(np.array([0.6, 0.9, 1.05, 1.3]), False)[::2] == pytest.approx(
        [2030, 2930], 0.01
    )
    assert found.rms[0] == pytest.approx(2000)
    assert np.interp(700, *np.transpose(mean_velocities([well]))) == pytest.approx(2030, 0.01)
    hung = well_velocities(replace(well, checkshots=()), lambda z: z / 800)
    assert np.interp(1000, hung.depths, hung.times) == pytest.approx(0.625 + 1000 / 2200)
    assert well_velocities(replace(well, checkshots=())) is None


@pytest.mark.parametrize(("relief", "odds"), [(1, 0.52), (10, 0.69), (60, 0.999)])
def test_a_high_closes_as_often_as_its_tilt_allows(relief, odds):
    """It is a V between the ends, so it closes while a tilt lifts neither end above the crest."""
    cdps, along = np.arange(101), np.linspace(-1, 1, 101)
    tilts = 20 * np.random.default_rng(0).standard_normal(40 * DRAWS)
    (high,) = find_highs(cdps, 900 + relief * np.abs(along), along[:, None] * tilts, 0.1)
    assert (high.cdp, high.spills, high.relief) == (50, (0, 100), pytest.approx(relief))
    assert high.probability == pytest.approx(2 * odds - 1, abs=0.02)


def test_relief_is_measured_below_a_level_and_not_below_the_hills():
    field = replace(field_of(2000), elevations=30 * np.abs(CDPS - 200) / 200)
    level = Horizon("A").through(CDPS, (1600 + field.elevations) / 1000)
    conversion = DepthConversion(field, CDPS, [level])
    assert np.ptp(conversion.depths[0].depth) > 29
    assert all(high.relief < 0.5 for high in conversion.highs(conversion.depths[0]))


def test_the_scan_along_a_horizon_matches_a_slow_semblance(tmp_path):
    survey, velocity = gathers.survey(tmp_path, *gathers.line()), Axis(1700, 20, 31)
    times, scan = np.array([0.8, np.nan]), ScanSettings(1500, 3000, 20, 0.02)
    found = scan_horizon(Flow(survey), np.array([106, 107]), times, velocity, scan, PickSet())
    gather, slow = survey.gather(106), []
    for v in velocity.values:
        arrivals = np.hypot(0.8, gather.offsets / v)[:, None] + 0.004 * np.arange(-2, 3)
        a = np.array(
            [*map(np.interp, arrivals, [gather.time.values] * gather.fold, gather.samples)]
        )
        slow.append((a.sum(axis=0) ** 2).sum() / (gather.fold * (a**2).sum()))
    assert found[0] == pytest.approx(slow, abs=1e-4)
    assert not found[1].any()


LINE = np.arange(1, 11)


def times_of(horizon):
    return np.nan_to_num(horizon.at(LINE)).tolist()


def test_a_second_seed_mends_its_own_end_and_spoils_no_other():
    first = editing.with_track(Horizon("A"), LINE, np.array([1.0] * 6 + [2] * 3 + [np.nan]), 2, 0.1)
    mended = editing.with_track(first, LINE, np.array([3.0] * 6 + [1] * 4), 8, 0.1)
    assert times_of(mended) == [1] * 6 + [2] + [1] * 3
    joined = editing.with_track(first, LINE, np.array([3.0] * 4 + [1] * 6), 8, 0.1)
    assert (times_of(joined), joined.seeds) == ([1] * 10, (2, 8))


def test_strokes_draw_erase_and_cut_off():
    drawn = editing.with_stroke(Horizon("A"), LINE, np.array([9.0, 1]), np.array([9.0, 1]))
    assert times_of(drawn) == [*range(1, 10), 0]
    gapped = editing.erased(replace(drawn, seeds=(2, 5)), 5.5, 3.5)
    assert (times_of(gapped), gapped.seeds) == ([1, 2, 3, 0, 0, 6, 7, 8, 9, 0], (2,))
    assert gapped.runs(LINE) == [slice(0, 3), slice(3, 7)]
    assert times_of(editing.cut_off(gapped, LINE, 3)) == [1, 2, 0, 0, 0, 6, 7, 8, 9, 0]


def test_a_sparse_horizon_is_filled_but_for_its_gaps():
    line = np.arange(1, 41)
    filled = editing.filled(Horizon("A").through([2, 4, 6, 30, 32], [2, 4, 6, 30, 32]), line)
    assert filled.cdps.tolist() == filled.times.tolist() == [2, 3, 4, 5, 6, 30, 31, 32]
