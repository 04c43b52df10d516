"""Amplitudes and polarities in the schedule."""

from dataclasses import replace

import numpy as np
import pytest

from moveout.deblending.blending import BlendingOperator
from moveout.deblending.schedule import draw_schedule
from moveout.deblending.settings import ScheduleSettings
from moveout.errors import InputError
from moveout.io.tables.schedule import read_schedule, write_schedule
from moveout.settings import ReadOptions
from moveout.settings.encoding import from_json, to_json
from support.blended import acquired, reference_shots, separated, snr

X, _, SHOTS = reference_shots(64, [12])
CODES = np.random.default_rng(0).choice([-1.5, -0.5, 0.4, 1.2], 64)
HEADER = "record,shot,source_x_m,delay_s"


def coded(**how):
    return replace(
        acquired(X, (CODES[:, None, None] * SHOTS).astype("f4"), **how), amplitudes=CODES
    )


def drawn(**how):
    return draw_schedule(np.arange(200), 5.0 * np.arange(200), 2, ScheduleSettings(**how))


@pytest.mark.parametrize("per_record", [1, 3, 12])
def test_the_adjoint_passes_a_dot_test(per_record):
    random = np.random.default_rng(per_record)
    delays, records = random.uniform(0, 150, 12), np.arange(12) // per_record
    blending = BlendingOperator(X[:12], delays, records, 100, 230, CODES[:12])
    shots = random.standard_normal((12, 100), "f4")
    records = random.standard_normal((12 // per_record, 230), "f4")
    there, back = blending.forward(shots) * records, shots * blending.adjoint(records)
    assert there.sum() == pytest.approx(back.sum(), rel=1e-4)


def test_putting_back_the_misfit_is_a_projection():
    delays, amplitudes = np.array([4.0, 9, 30]), np.array([0.2, -0.5, 3])
    blending = BlendingOperator(X[:3], delays, np.zeros(3, int), 20, 60, amplitudes)
    spikes = np.eye(60, dtype="f4").reshape(60, 3, 20)
    matrix = np.array([blending.adjoint(blending.forward(s) / blending.overlap) for s in spikes])
    matrix = matrix.reshape(60, 60)
    assert matrix @ matrix == pytest.approx(matrix, abs=1e-6)
    assert np.trace(matrix) == pytest.approx(25 + 20)
    assert blending.overlaps


def test_pseudo_deblending_is_the_least_squares_inverse():
    acquisition = coded()
    shares = CODES**2 / np.repeat(np.square(CODES).reshape(-1, 2).sum(axis=1), 2)
    cut = acquisition.pseudo_deblended(np.arange(64))
    assert np.abs(separated(acquisition, "pseudo") - shares[:, None] * cut).max() < 1e-5
    assert np.vdot(cut, SHOTS) / np.vdot(SHOTS, SHOTS) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("method", "grouping", "least"),
    [("direct", "random", 25), ("sparse", "continuous", 25), ("median", "neighbouring", 15)],
)
def test_each_separator_gives_shots_as_if_fired_alike(method, grouping, least):
    acquisition = coded(grouping=grouping)
    assert snr(separated(acquisition, method), SHOTS) > least
    assert snr(separated(replace(acquisition, amplitudes=None), method), SHOTS) < 3


@pytest.mark.parametrize("method", ["pseudo", "sparse", "median"])
def test_shots_fired_alone_are_only_scaled(method):
    assert snr(separated(coded(shots=1), method), SHOTS) > 60


def test_drawing_amplitudes_leaves_the_delays_alone():
    plain = drawn(grouping="random")
    rows = np.array(drawn(grouping="random", amplitude_spread=30, polarity="random"))
    assert np.array_equal(rows[:, :4], plain)
    assert np.quantile(np.abs(rows[:, 4]), [0, 0.5, 1]) == pytest.approx([0.7, 1, 1.3], abs=0.04)
    assert (rows[:, 4] < 0).mean() == pytest.approx(0.5, abs=0.1)
    assert [row[4] for row in drawn(polarity="alternating")] == [1, -1] * 100


@pytest.mark.parametrize(("spread", "more"), [(0, ""), (20, ",amplitude,polarity")])
def test_a_schedule_comes_back_from_its_file_and_from_a_project(tmp_path, spread, more):
    rows = drawn(amplitude_spread=spread, polarity="random" if spread else "same")
    write_schedule(path := tmp_path / "s.csv", rows, [])
    assert path.read_text().split("\n")[0] == HEADER + more
    assert read_schedule(path).rows == rows
    assert from_json(ReadOptions, to_json(ReadOptions(schedule=rows))).schedule == rows


def read(path, headings, *cells):
    rows = (f"1;{shot};0;0;{text}" for shot, text in enumerate(cells))
    path.write_text("\n".join([f"{HEADER.replace(',', ';')};{headings}", *rows]), "utf-8")
    return [row[4:] for row in read_schedule(path).rows]


@pytest.mark.parametrize(
    ("headings", "cells", "amplitudes"),
    [
        ("Shot amplitude", ["0,5", "-2"], [0.5, -2]),
        ("Source polarity", ["+", "−", "Reversed", "N", "-1.0"], [1, -1, -1, 1, -1]),
        ("Pol;Amp (%)", ["-1;8", "+1;120"], [-0.08, 1.2]),
        ("Amplitude", ["80 %", "5%"], [0.8, 0.05]),
        ("Amplitude (dB)", ["-20", "0"], [0.1, 1]),
        ("amplitude_db;sign", ["-20;-1", "20;1"], [-0.1, 10]),
        ("amplitude;polarity", ["1;1", "1.0;normal"], []),
        ("amplitude;polarity", [";", ";"], []),
    ],
)
def test_amplitudes_as_people_write_them(tmp_path, headings, cells, amplitudes):
    assert np.ravel(read(tmp_path / "s", headings, *cells)) == pytest.approx(amplitudes)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("0;1", "0 is outside 0.01 to 10"),
        ("2000;1", "2000 is outside"),
        (";1", "amplitude is missing"),
        ("1;0", "“0” is not a polarity"),
        ("1;", "polarity is missing"),
        ("-1;-1", "has a sign"),
    ],
)
def test_a_doubtful_amplitude_is_refused_with_its_line(tmp_path, cells, words):
    with pytest.raises(InputError, match=f"Line 3: .*{words}"):
        read(tmp_path / "s", "amplitude;polarity", "1;1", cells)
