import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from moveout.data import InnerMutes, TopMutes
from moveout.io.picks.reading import read_pick_file
from moveout.io.seismic.reading import read_survey
from moveout.nmo import correct_nmo, undo_nmo
from moveout.preprocess import Flow, GatherCache, Kill, Muting, Preprocessing, RemoveNmo
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.clean_mute import CleanMute
from moveout.preprocess.time_gain import TimeGain
from moveout.settings import LengthUnit, ReadOptions
from moveout.spectra import ScanSettings, scan_velocities
from support import reference
from support.gathers import EVENTS, OFFSETS, TIME, function, hyperbolic
from support.public import public


@pytest.fixture
def survey(line_file):
    return read_survey(line_file, ReadOptions())


def test_mutes_are_interpolated_along_the_line(survey):
    top = TopMutes({101: ((600.0, 0.3),), 109: ((0.0, 0.2), (1000.0, 0.6))})
    inner = InnerMutes({104: ((100.0, 1.0), (300.0, 1.4))})
    live = Flow(survey, Preprocessing().with_step(Muting(top, inner))).gather(103).live * TIME.step
    edge = 0.75 * OFFSETS / 2000 + 0.25 * (0.2 + 0.0004 * OFFSETS)
    assert live[:, 0] == pytest.approx(edge + 0.004, abs=0.0081)
    assert live[:8, 1] - 0.004 == pytest.approx([1, 1, 1.1, 1.2, 1.3, 1.4, 1.6, 1.6])


def test_killed_and_muted_samples_do_not_count_in_a_spectrum(survey):
    plain, scan = survey.gather(106), ScanSettings(1500, 2600, 100, 0.044)
    killed = frozenset(plain.traces[::3].tolist())
    edits = Preprocessing(
        1, (CleanMute(), Kill(killed), Muting(TopMutes({1: ((0.0, 0.6), (1.0, 0.6))})))
    )
    edited = scan_velocities(Flow(survey, edits).gather(106), scan, ["semblance"])
    kept = np.arange(24) % 3 > 0
    fewer = replace(plain, samples=plain.samples[kept], offsets=plain.offsets[kept])
    expected = scan_velocities(fewer, scan, ["semblance"]).coherence["semblance"]
    found = edited.coherence["semblance"]
    assert found[160:] == pytest.approx(expected[160:], abs=1e-4)
    assert not found[:90].any()


def test_moveout_with_eta_agrees_with_the_formula():
    gather = hyperbolic(offsets=2 * OFFSETS)
    velocity, eta = np.linspace(1500, 2600, TIME.size), np.linspace(-0.05, 0.3, TIME.size)
    expected = reference.corrected(gather, velocity, 80, eta)[0]
    assert correct_nmo(gather, velocity, 80, eta).samples == pytest.approx(expected, abs=1e-5)
    scan = ScanSettings(2000, 2100, 100, 0.044)
    found = scan_velocities(gather, scan, ["semblance"], eta=eta).coherence["semblance"]
    values, live = reference.corrected(gather, 2000, 50, eta)
    for k in (150, 200, 300):
        window = np.s_[:, k - 5 : k + 6]
        assert found[k, 0] == pytest.approx(
            reference.semblance(values[window], live[window]), abs=1e-4
        )


@pytest.mark.parametrize("eta", [0.0, 0.15])
def test_inverse_nmo_puts_events_back_on_their_curves(eta):
    times = [t for t, _ in EVENTS]
    velocity = function(*EVENTS).at(TIME.values)
    flat = hyperbolic([(t, np.inf) for t in times[1:]], noise=1e-6)
    restored = undo_nmo(flat, velocity, np.full(TIME.size, eta)).samples
    expected = hyperbolic([(t, v, eta) for t, v in EVENTS[1:]], noise=0).samples
    for span in (slice(190, 270), slice(290, 350)):
        apart = restored[:, span].argmax(axis=1) - expected[:, span].argmax(axis=1)
        assert np.abs(apart).max() <= 1


def test_inverse_nmo_agrees_with_the_published_gather():
    feet = ReadOptions(LengthUnit.FEET)
    applied = read_pick_file(public("picks/stkvel.misscn.su"), unit=LengthUnit.FEET).picks
    flat = read_survey(public("field/gom_cdp_nmo.su"), feet)
    found = Flow(flat, Preprocessing().with_step(RemoveNmo(applied))).gather(1010).samples
    theirs = read_survey(public("field/gom_cdp1010_inverse_nmo.su"), feet).gather(1010).samples
    assert np.corrcoef(found.ravel(), theirs.ravel())[0, 1] > 0.98


def test_steps_run_in_the_order_of_the_list(survey):
    mute, agc = Muting(TopMutes({1: ((0.0, 0.41), (1.0, 0.41))})), Agc(0.2)
    raw = survey.gather(106)
    first, last = (Flow(survey, Preprocessing(1, steps)) for steps in ((mute, agc), (agc, mute)))
    assert (first.gather(106).samples == agc.apply(mute.apply(raw)).samples).all()
    assert (last.gather(106).samples == mute.apply(agc.apply(raw)).samples).all()
    assert np.abs(first.gather(106).samples - last.gather(106).samples).max() > 0.1
    assert first.affected_since(last).all()


def test_a_new_step_takes_its_usual_place_and_a_changed_one_keeps_its_own():
    steps = Preprocessing(1, (Agc(0.5), Bandpass(5, 50))).with_options({"bandpass": "10,60"})
    assert steps.steps == (Agc(0.5), Bandpass(10, 60))
    usual = Preprocessing().with_options({"agc": 0.5, "time_gain": "2", "bandpass": (10, 60)})
    assert usual.steps == (CleanMute(), Bandpass(10, 60), TimeGain(2), Agc(0.5))
    assert usual.with_options({"agc": "off", "time_gain": 0}).summary == ["10–60 Hz"]


def test_a_gather_keeps_its_headers_through_the_steps(survey):
    gather = Flow(survey, Preprocessing(3, (Bandpass(10, 60), Agc(0.5)))).gather(106)
    assert gather.headers["offset"].tolist() == gather.offsets.tolist()
    assert set(gather.headers["cdp"]) == {105, 106, 107}


def test_threads_that_want_one_gather_make_it_once_and_a_failure_is_not_kept():
    cache, gather, calls = GatherCache(), hyperbolic(), []

    def make():
        calls.append(time.sleep(0.05))
        if len(calls) == 1:
            raise OSError
        return gather

    with ThreadPoolExecutor(4) as pool:
        futures = [pool.submit(cache.get, "key", make) for _ in range(4)]
    assert [future.exception() is None for future in futures].count(True) == 3
    assert len(calls) == 2
