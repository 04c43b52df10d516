"""Velocity continuation against direct migration and closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from moveout.data import Axis, InvertedField, PickSet, Profile, Row
from moveout.errors import InputError
from moveout.migration.build import build_cubes
from moveout.migration.cubes import Cubes
from moveout.migration.image import slice_image, time_slice, upsample
from moveout.migration.location import read_gathers, read_midpoint
from moveout.migration.plan import plan_migration
from moveout.migration.settings import MigrationSettings
from moveout.migration.slopes import slopes
from moveout.migration.uncertainty import Quantity, uncertainty_maps
from moveout.preprocess import Flow
from moveout.spectra import MIGRATION_MEASURES
from support import gathers, reference
from support.gathers import function, ricker

V, X, TIME = 1800.0, 10.0 * np.arange(160), Axis(0, 0.004, 301)
OFFSETS = np.arange(100.0, 601, 100)
MIGRATION = MigrationSettings(2000, 1600, 2000, 25, 0.044, 60, earliest=0.25, aperture=900)
TRUE = PickSet({1: function((1, V))})


def diffractor(x, offset):
    return sum(np.hypot(0.3, (x - 800 + side * offset / 2) / V) for side in (-1, 1))


def plane(degrees):
    dip = np.radians(degrees)
    return lambda x, offset: np.hypot(
        0.65 + 2 * (x - 800) * np.sin(dip) / V, offset * np.cos(dip) / V
    )


def line(folder, event, offsets=OFFSETS, noise=0.0, keep=slice(None), x=X):
    middle, offset = np.repeat(x, len(offsets)), np.tile(offsets, len(x))
    samples = ricker(TIME.values - event(middle, offset)[:, None], 20)
    samples += (noise + 1e-7) * np.random.default_rng(0).standard_normal(samples.shape)
    headers = {
        "cdp": middle / 10 + 1,
        "offset": offset,
        "sx": middle - offset / 2,
        "gx": middle + offset / 2,
    }
    return gathers.survey(folder, samples[keep], {name: v[keep] for name, v in headers.items()})


def cubes_of(folder, survey, measures=(), **changes):
    plan = replace(plan_migration(survey, MIGRATION), **changes)
    return build_cubes(Flow(survey), plan, measures, folder / "cubes")


def kirchhoff(survey):
    """Prestack time migration at V: a half derivative, and a sum along each double square root."""
    image, t = np.zeros((len(X), TIME.size)), np.maximum(TIME.values, 1e-3)
    half = np.sqrt(-1j * np.fft.rfftfreq(1024))
    for x, cdp in zip(X, survey.cdps, strict=True):
        gather = survey.gather(cdp)
        for trace, offset in zip(gather.samples, gather.offsets, strict=True):
            fine = np.fft.irfft(np.fft.rfft(trace, 1024) * half, 8192)
            arrival = sum(np.hypot(t / 2, (X[:, None] - x + s * offset / 2) / V) for s in (-1, 1))
            scan = np.interp(np.abs(X - x), [630, 900], [1, 0])[:, None] * t / arrival**1.5
            image += scan * np.interp(arrival, TIME.step / 8 * np.arange(8192), fine)
    return image


def likeness(first, second):
    middle = np.s_[45:115, 90:230]
    return np.corrcoef(first[middle].ravel(), second[middle].ravel())[0, 1]


@pytest.mark.parametrize("event", [diffractor, plane(20)], ids=["diffractor", "plane"])
def test_continuing_to_a_velocity_is_migrating_at_it(tmp_path, event):
    survey = line(tmp_path, event)
    cubes, direct = cubes_of(tmp_path, survey), kirchhoff(survey)
    assert likeness(slice_image(cubes, TRUE), direct) > 0.98
    assert likeness(slice_image(cubes, PickSet({1: function((1, 2000))})), direct) < 0.8


def test_a_flat_event_keeps_its_time_phase_and_size(tmp_path):
    image = slice_image(cubes_of(tmp_path, line(tmp_path, plane(0))), TRUE)
    assert image[80] == pytest.approx(ricker(TIME.values - 0.65, 20), abs=0.08)


@pytest.mark.parametrize("degrees", [0, 10, -20, 30])
def test_zero_offset_slopes_match_the_closed_forms(tmp_path, degrees):
    cubes = cubes_of(tmp_path, line(tmp_path, plane(degrees), np.array([0.0, 2, 4])))
    down, along, envelope = slopes(cubes, range(70, 91), np.full((21, TIME.size), V))
    crest = envelope[10].argmax()
    t, p = TIME.values[crest], 2 * np.tan(np.radians(degrees)) / V
    assert down[10, crest] == pytest.approx(V * t * p**2 / 4, rel=0.1, abs=2e-7)
    assert along[10, crest] == pytest.approx(-V * t * p / 4, rel=0.1, abs=2e-3)


def test_the_sideways_slope_is_the_same_for_any_spread(tmp_path):
    cubes = cubes_of(tmp_path, line(tmp_path, plane(20)))
    _, along, envelope = slopes(cubes, range(70, 91), np.full((21, TIME.size), V))
    crest = envelope[10].argmax()
    p = 2 * np.tan(np.radians(20)) / V
    assert along[10, crest] == pytest.approx(-V * TIME.values[crest] * p / 4, rel=0.1)


def test_where_few_offsets_reach_the_image_fades_and_the_maps_are_blank(tmp_path):
    offsets = np.arange(50.0, 601, 50)
    keep = (np.repeat(X, 12) < 1200) | (np.tile(offsets, len(X)) > 500)
    cubes = cubes_of(tmp_path, line(tmp_path, plane(0), offsets, keep=keep))
    peaks = slice_image(cubes, TRUE)[:, 162]
    assert peaks[[60, 140]] == pytest.approx([0.95, 0.95 * (2 / 12) / (1 / 3)], abs=0.1)
    maps = uncertainty_maps(cubes, TRUE, field_of(V, 0.01), cubes.scan_for(MIGRATION), [])
    assert maps.signal[10:115, 162].all()
    assert not maps.signal[120:].any()


def test_pieces_join_without_a_seam(tmp_path):
    survey = line(tmp_path, diffractor)
    whole = slice_image(cubes_of(tmp_path, survey), TRUE)
    pieced = cubes_of(tmp_path, survey, piece=40, wavenumbers=256)
    assert slice_image(pieced, TRUE) == pytest.approx(whole, abs=0.005 * float(np.abs(whole).max()))
    live = read_gathers(pieced, 81)
    mean = live.sum(axis=1) / np.maximum(np.count_nonzero(live, axis=1), 1)
    stack = read_midpoint(pieced, 81, pieced.scan_for(MIGRATION)).stack.T
    assert mean == pytest.approx(stack, abs=1e-4 * float(np.abs(stack).max()))
    assert time_slice(pieced, 0.6)[81] == pytest.approx(stack[:, 150])


def test_split_spreads_with_scattered_and_missing_traces_image_alike(tmp_path):
    regular = slice_image(cubes_of(tmp_path, line(tmp_path, plane(15))), TRUE)
    random = np.random.default_rng(1)
    offsets = 2 * np.round(random.uniform(50, 300, 24)) * random.choice([-1, 1], 24)
    keep = (random.random(24 * len(X)) < 0.35) & (np.repeat(X, 24) != 800)
    assert (
        likeness(
            slice_image(cubes_of(tmp_path, line(tmp_path, plane(15), offsets, keep=keep)), TRUE),
            regular,
        )
        > 0.98
    )


@pytest.fixture(scope="module")
def noisy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("noisy")
    return cubes_of(
        folder, line(folder, plane(0), np.arange(30.0, 721, 30), noise=0.5), MIGRATION_MEASURES
    )


def test_the_spectra_are_those_of_the_flat_image_gathers(noisy):
    window = read_gathers(noisy, 70)[6, :, 157:168].astype(float)
    live, scan = window != 0, noisy.scan_for(MIGRATION)
    semblance = reference.semblance(window, live)
    expected = [
        semblance,
        semblance
        / (1 + np.exp(-scan.svd_slope * (reference.singular_ratio(window) - scan.svd_threshold))),
        semblance * (1 - reference.differential(window, live, reference.near_far)),
    ]
    found = read_midpoint(noisy, 70, scan).spectra.coherence
    assert [found[measure][162, 6] for measure in MIGRATION_MEASURES] == pytest.approx(
        expected, rel=2e-3
    )


def test_the_weight_can_be_the_ratio_itself_with_no_new_run(noisy):
    chosen = replace(MIGRATION, svd_weight="ratio")
    assert chosen.for_cubes == MIGRATION.for_cubes
    found = read_midpoint(noisy, 70, noisy.scan_for(chosen)).spectra.coherence
    ratio = noisy.block("svd", range(70, 71))[:, 0].T
    weights = (found["svd"][162] / found["semblance"][162]) / ratio[162]
    assert weights == pytest.approx(weights[0], rel=1e-4)


def test_the_standard_error_is_the_fields_own_and_the_picks_misfit(noisy):
    maps = uncertainty_maps(noisy, TRUE, field_of(1.03 * V, 0.02), noisy.scan_for(MIGRATION), [])
    expected = np.hypot(0.02 * 1.03 * V, 0.03 * V)
    assert maps.on_reflectors(Quantity.SIGMA_V, "semblance") == pytest.approx(expected, rel=1e-4)


def field_of(velocity, sigma):
    values = np.full((len(Row), 3), sigma)
    values[Row.INTERVAL] = velocity
    return InvertedField({1: Profile.of(1.0, values, 0)})


def test_maps_have_numbers_on_the_reflector_only(noisy):
    maps = uncertainty_maps(
        noisy, TRUE, field_of(V, 0.01), noisy.scan_for(MIGRATION), MIGRATION_MEASURES
    )
    width = maps.of(Quantity.WIDTH_V, "semblance")
    spectrum = read_midpoint(noisy, 80, noisy.scan_for(MIGRATION)).spectra.coherence["semblance"][
        162
    ]
    expected = np.sqrt(np.average((noisy.plan.velocity.values - V) ** 2, weights=spectrum))
    assert width[80, 162] == pytest.approx(expected, rel=1e-3)
    assert np.isnan(width[:, 200:]).mean() > 0.98
    assert maps.ridges[10:150, 160:166].any(axis=1).all()
    assert np.median(maps.on_reflectors(Quantity.WIDTH_X, "svd")) < 3


def test_cubes_are_found_again_only_while_whole(noisy, tmp_path):
    assert Cubes.find(noisy.folder, noisy.plan).estimates == noisy.estimates != {}
    for file in noisy.folder.iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes()[: -4 if file.stem == "bds" else None])
    assert Cubes.find(tmp_path, noisy.plan) is None
    with pytest.raises(InputError, match="Migrate again"):
        replace(noisy, folder=tmp_path).block("bds", range(150, 160))


def test_a_thinned_section_is_refined_exactly():
    fine = Axis(0, 0.001, 1201)
    section = ricker(TIME.values - 0.6013)[None].astype(np.float32)
    assert upsample(section, TIME, fine)[0] == pytest.approx(ricker(fine.values - 0.6013), abs=1e-4)
