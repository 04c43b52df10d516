"""An unknown file has to give a readable spectrum with no typing."""

import numpy as np
import pytest

from moveout.data import Axis
from moveout.io.seismic.reading import read_survey
from moveout.preprocess import Flow, Preprocessing
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.defaults import estimate_preprocessing
from moveout.settings import LengthUnit, ReadOptions
from moveout.spectra import MEASURES, scan_velocities
from moveout.spectra.defaults import estimate_scan
from moveout.workflows.opening import survey_from_arrays
from support import gathers
from support.public import CDP700_PEAKS, EAST_TEXAS_PEAKS, public


def scan_of(gather, **given):
    survey = survey_from_arrays(gather.samples, gather.time.step, 1, gather.offsets)
    return estimate_scan(Flow(survey), given, [])


def estimated(survey):
    flow = Flow(survey, estimate_preprocessing(survey))
    return flow, estimate_scan(flow, {})


@pytest.mark.parametrize("noise", [0, 0.1, 0.5])
@pytest.mark.parametrize(
    ("events", "reach", "dt", "frequency"),
    [
        pytest.param([(0.05, 350), (0.1, 500), (0.16, 700)], 48, 0.0005, 120, id="near surface"),
        pytest.param([(0.6, 1500), (1.2, 1900), (2.0, 2600)], 2400, 0.004, 25, id="marine"),
        pytest.param([(0.3, 4800), (0.6, 5500), (0.9, 6100)], 3000, 0.002, 50, id="hard rock"),
    ],
)
def test_the_scan_fits_the_data(events, reach, dt, frequency, noise):
    offsets = np.linspace(reach / 48, reach, 48)
    gather = gathers.hyperbolic(events, offsets, Axis(0, dt, 700), noise, frequency=frequency)
    scan = scan_of(gather)
    slowest, fastest = events[0][1], events[-1][1]
    assert 0.5 * slowest < scan.vmin < 0.9 * slowest
    assert 1.1 * fastest < scan.vmax < 2 * fastest
    assert 100 <= scan.velocity.size <= 260
    assert 0.95 <= scan.window * frequency <= 1.5


def test_noise_alone_gives_the_usual_range():
    scan = scan_of(gathers.hyperbolic([], noise=1))
    assert (scan.vmin, scan.vmax) == (1400, 5000)


def test_one_given_limit_is_kept_wherever_the_events_are():
    assert scan_of(gathers.hyperbolic(), vmin=9000).vmin == 9000
    assert scan_of(gathers.hyperbolic(), vmax=500).vmax == 500


def test_only_raw_data_are_gained_and_filtered(tmp_path, line_file):
    assert estimate_preprocessing(read_survey(line_file, ReadOptions())) == Preprocessing()
    samples, headers = gathers.line()
    raw = gathers.write_traces(
        tmp_path / "raw.sgy", samples * np.exp(-3 * gathers.TIME.values), headers
    )
    chosen = estimate_preprocessing(read_survey(raw, ReadOptions()))
    assert chosen.find(Agc)
    assert chosen.supergather == 5
    assert chosen.get(Bandpass).low < 25 < chosen.get(Bandpass).high


@pytest.mark.parametrize("measure", ["semblance", "svd", "bds"])
@pytest.mark.parametrize(
    ("name", "cdp", "peaks"),
    [("cdp700.su", 700, CDP700_PEAKS), ("east_texas_shots.sgy", 230, EAST_TEXAS_PEAKS)],
)
def test_known_field_peaks_stand_out(name, cdp, peaks, measure):
    survey = read_survey(public(f"field/{name}"), ReadOptions())
    flow, scan = estimated(survey)
    spectra = scan_velocities(flow.gather(cdp), scan, [measure])
    for time, velocity in peaks:
        band = spectra.coherence[measure][np.abs(survey.time.values - time) < 0.015].mean(axis=0)
        assert scan.velocity.values[band.argmax()] == pytest.approx(velocity, rel=0.03)
        assert band.max() > 2.5 * np.median(band)


def test_gulf_of_mexico_primaries_follow_the_function_they_were_made_with():
    survey = read_survey(public("field/gom_cdp1010_inverse_nmo.su"), ReadOptions(LengthUnit.FEET))
    lists = [line.split("=") for line in public("picks/stkvel.misscn.su").read_text().split()]
    times, velocities = (
        [np.array(values.split(","), float) for key, values in lists if key == name][2]
        for name in ("tnmo", "vnmo")
    )
    flow, scan = estimated(survey)
    spectra = scan_velocities(flow.gather(1010), scan, list(MEASURES))
    rows = slice(survey.time.nearest(2.0), survey.time.nearest(3.4))
    true = 0.3048 * np.interp(survey.time.values[rows], times, velocities)
    for name, panel in spectra.coherence.items():
        errors = np.abs(scan.velocity.values[panel[rows].argmax(axis=1)] / true - 1)
        # σ1/σ2 does not ask whether an event stacks, and so places it less well.
        assert np.median(errors) < (0.015 if name == "ratio" else 0.01)
