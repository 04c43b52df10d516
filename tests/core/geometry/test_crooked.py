"""Bins along lines that bend."""

from dataclasses import replace

import numpy as np
import pytest

import moveout
from moveout.data import Horizon, PickSet, Well
from moveout.errors import InputError
from moveout.geometry.shots import geometry_of
from moveout.project.rebinning import with_survey
from moveout.workflows.line import open_line
from moveout.workflows.records_preview import with_other_geometry
from support import gathers
from support.shot_folders import ends, rolling, write_shots, write_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

COUNT, CHANNELS = 100, 8
_ALONG = np.arange(COUNT) / COUNT
HEADINGS = {
    "bends": 0.6 * np.sin(9 * _ALONG),
    "right angle": np.where(_ALONG < 0.5, 0, np.pi / 2),
    "U-turn": np.pi * np.clip(3 * _ALONG - 1, 0, 1),
}


def crooked(folder, heading, **options):
    """Stations are 10 m apart along the track."""
    write_shots(folder / "shots", rolling(COUNT - CHANNELS, CHANNELS))
    places = (10 * np.exp(1j * heading)).cumsum()
    table = write_table(folder / "stations.csv", 101 + np.arange(COUNT), places)
    return moveout.assign_geometry(folder / "shots", receivers=table, **options)


def spread_in_bins(midpoints, cdps):
    return max(np.abs(at - at.mean()).max() for at in (midpoints[cdps == n] for n in set(cdps)))


@pytest.mark.parametrize("shape", HEADINGS)
def test_bins_follow_the_track(tmp_path, shape):
    line = crooked(tmp_path, HEADINGS[shape])
    (sources, receivers), cdps = ends(line), line.headers["cdp"]
    shot, channel = np.divmod(np.arange(len(cdps)), CHANNELS)
    # Midpoints cut the corners, so their line is a little shorter than the track.
    assert np.abs(cdps - (2 * shot + channel + 1)).max() <= 5
    assert spread_in_bins((sources + receivers) / 2, cdps) < 18
    assert line.headers["offset"] == pytest.approx(np.abs(receivers - sources), abs=0.51)
    line.save(tmp_path / "line.sgy")
    again = moveout.open_survey(tmp_path / "line.sgy")
    assert np.array_equal(again.index.folds, line.survey.index.folds)


def test_a_crooked_segy_with_no_cdp_numbers_is_binned_along_its_bends(tmp_path):
    sources, receivers = ends(crooked(tmp_path, HEADINGS["U-turn"]))
    headers = {"sx": sources.real, "sy": sources.imag, "gx": receivers.real, "gy": receivers.imag}
    headers = {name: np.rint(100 * values) for name, values in headers.items()} | {"scalco": -100}
    path = gathers.write_traces(tmp_path / "a.sgy", np.ones((len(sources), 20)), headers)
    index = moveout.open_survey(path).index
    cdps = index.place_of(np.arange(len(sources)))[0]
    assert spread_in_bins((sources + receivers) / 2, cdps) < 10


def test_the_crossline_limit_leaves_out_the_traces_beyond_it(tmp_path):
    line = crooked(tmp_path, HEADINGS["bends"], centre_line=[(0, 0), (1000, 0)], crossline_limit=60)
    across = np.abs(np.mean(ends(line), axis=0).imag)
    assert 0.2 < np.mean(across > 60) < 0.8
    assert np.array_equal(line.headers["trid"] == 2, across > 60)
    assert len(line.survey.index.traces) == np.sum(across <= 60)


def test_a_grid_of_stations_is_not_a_line(tmp_path):
    stations = np.arange(64)
    write_shots(tmp_path / "shots", [(n + 1, stations + 1) for n in stations[::5]])
    table = write_table(
        tmp_path / "r.csv", stations + 1, 10 * (stations % 8 + 1j * (stations // 8))
    )
    with pytest.warns(UserWarning, match="not on one line"):
        line = moveout.assign_geometry(tmp_path / "shots", receivers=table)
    assert not line.headers["cdp"].any()
    with pytest.raises(InputError, match="not on one line"):
        _ = line.survey


@pytest.mark.parametrize("change", ["wider bins", "turned round"])
def test_picks_horizons_and_wells_keep_their_places_when_the_bins_change(tmp_path, change):
    picks = PickSet({cdp: gathers.function((0.01, 300 + cdp)) for cdp in (20, 21, 150)})
    line = open_line(crooked(tmp_path, HEADINGS["bends"]).survey, {}).with_picks(picks)
    old = line.survey
    horizon = Horizon("A").through(old.cdps[30:150], 1e-4 * old.cdps[30:150])
    line = line.changed(horizons=(horizon,), wells=(Well("W", 150),))
    geometry = replace(geometry_of(old), first_bin=None)
    if change == "wider bins":
        new = with_other_geometry(old, replace(geometry, bin_size=20))
    else:
        new = with_other_geometry(old, replace(geometry, centre_line=geometry.centre_line[::-1]))
    state = with_survey(old, new, line.state)
    moved, (horizon,) = state.picks, state.horizons
    assert len(moved.cdps) == 3
    assert set(moved.cdps) != set(picks.cdps)

    def place(survey, cdp):
        traces = survey.index.traces[survey.index.place_of(survey.index.traces)[0] == cdp]
        return survey.coordinates.of(traces).midpoints.mean()

    for cdp in moved.cdps:
        before = moved[cdp].picks[0].velocity - 300
        assert abs(place(new, cdp) - place(old, before)) < 1.3 * new.cdp_spacing
    assert abs(place(new, state.wells[0].cdp) - place(old, 150)) < new.cdp_spacing
    assert len(horizon.cdps) * new.cdp_spacing == pytest.approx(120 * old.cdp_spacing, rel=0.06)
    for cdp, time in zip(horizon.cdps[::9], horizon.times[::9], strict=True):
        assert abs(place(new, cdp) - place(old, round(1e4 * time))) < new.cdp_spacing
