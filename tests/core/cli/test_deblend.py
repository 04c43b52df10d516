import csv

import numpy as np
import pytest
import segyio

from support.blended import blend, reference_shots, snr, write_shots
from support.public import public
from support.short_spread import short_spread

SX, GX, SHOTS = reference_shots(48, [5, 9, 30])
SCHEDULE = [(n // 2 + 1, n + 1, 5.0 * n, round(0.7131 * n**2 % 1.5, 4)) for n in range(48)]


def table(path, rows, header="record,shot,source_x_m,delay_s"):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


def read(path, *fields):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], *(file.attributes(getattr(segyio.su, f))[:] for f in fields)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def records(cli, tmp_path):
    write_shots(tmp_path / "shots.sgy", SX, GX, SHOTS)
    table(tmp_path / "s.csv", SCHEDULE)
    assert cli("blend", "shots.sgy", "--schedule", "s.csv", "-o", "b.sgy") == (0, "", "")


def deblend(cli, *options):
    return cli("deblend", "b.sgy", "--schedule", "s.csv", "-o", "o.sgy", *options)


def test_blended_records_are_those_of_plain_fourier_shifts(records):
    samples, numbers, gx = read("b.sgy", "fldr", "gx")
    assert snr(samples, blend(SHOTS, SCHEDULE)) > 80
    assert (list(numbers[:6]), list(gx[:3])) == ([1, 1, 1, 2, 2, 2], list(GX))


def test_amplitudes_and_polarities_are_drawn_blended_and_undone(cli, records):
    codes = "--amplitude-spread", 50, "--polarity", "random"
    assert cli("schedule", "shots.sgy", *codes, "-o", "s.csv")[0] == 0
    assert cli("blend", "shots.sgy", "--schedule", "s.csv", "-o", "b.sgy")[0] == 0
    table = np.loadtxt("s.csv", delimiter=",", skiprows=1)
    rows = [(int(record), int(shot), x, delay) for record, shot, x, delay in table[:, :4]]
    assert snr(read("b.sgy")[0], blend(table[:, 4:].prod(1)[:, None, None] * SHOTS, rows)) > 80
    assert deblend(cli, "--method", "direct", "--velocity", 2000)[0] == 0
    assert snr(read("o.sgy")[0], SHOTS) > 25


@pytest.mark.parametrize(("method", "least"), [("direct", 30), ("sparse", 25), ("median", 12)])
def test_records_blended_elsewhere_come_out_in_shot_then_receiver_order(
    cli, tmp_path, method, least
):
    write_shots(tmp_path / "b.sgy", np.zeros(24), GX[::-1], blend(SHOTS, SCHEDULE)[:, ::-1])
    table(tmp_path / "s.csv", SCHEDULE[::-1])
    assert deblend(cli, "--method", method, "--velocity", 2000, "--length", 2)[0] == 0
    samples, numbers, sx, gx, offsets = read("o.sgy", "fldr", "sx", "gx", "offset")
    assert snr(samples, SHOTS) > least
    assert np.array_equal([numbers, sx], np.repeat([np.arange(48) + 1, SX], 3, axis=1))
    assert np.array_equal([gx, offsets], [np.tile(GX, 48), gx - sx])


def test_a_continuous_record_longer_than_65535_samples(cli, tmp_path):
    sx, gx, shots = reference_shots(280, [9, 30])
    write_shots(tmp_path / "shots.sgy", sx, gx, shots)
    assert cli("schedule", "shots.sgy", "--grouping", "continuous", "-o", "s.csv")[0] == 0
    assert cli("blend", "shots.sgy", "--schedule", "s.csv", "-o", "b.sgy")[0] == 0
    assert (tmp_path / "b.sgy").stat().st_size > 2 * 4 * 70000
    status, _, said = deblend(cli, "--truth", "shots.sgy")
    ratio = snr(read("o.sgy")[0], shots)
    assert (status, ratio > 25, f"{ratio:.1f} dB" in said) == (0, True, True)


def test_picks_on_a_deblended_line_are_those_on_the_line_never_blended(cli, tmp_path):
    short_spread(tmp_path / "shots.sgy", 660, 1180)  # Every receiver of CDP 630.
    assert cli("schedule", "shots.sgy", "--shots", 3, "--dither", 0.8, "-o", "s.csv")[0] == 0
    assert cli("blend", "shots.sgy", "--schedule", "s.csv", "-o", "b.sgy")[0] == 0
    assert deblend(cli)[0] == 0
    fields, picks = ("fldr", "cdp", "sx", "gx", "offset"), []
    assert np.array_equal(read("o.sgy", *fields)[1:], read("shots.sgy", *fields)[1:])
    for name in ("shots.sgy", "o.sgy"):
        assert cli("pick", name, "--cdp", 630, "-o", "p.csv")[0] == 0
        rows = csv.DictReader((tmp_path / "p.csv").read_text().splitlines())
        picks.append(np.array([[row["time_s"], row["velocity_mps"]] for row in rows], float))
    assert len(picks[0]) == 3
    assert picks[1] == pytest.approx(picks[0], rel=0.01)


def test_a_field_line_in_feet_keeps_its_geometry(cli):
    line = public("field/east_texas_shots.sgy")
    assert cli("schedule", line, "-o", "s.csv")[0] == 0
    assert cli("blend", line, "--schedule", "s.csv", "-o", "b.sgy")[0] == 0
    assert deblend(cli, "--method", "pseudo")[0] == 0
    before, after = (
        sorted(zip(*read(f, "fldr", "cdp", "offset")[1:], strict=True)) for f in (line, "o.sgy")
    )
    assert before == after
    assert "33.5" in cli("info", "o.sgy")[1]


def test_aliasing_is_warned_of(cli, records):
    assert "aliasing" not in deblend(cli, "--method", "direct", "--velocity", 2000)[2]
    assert "aliasing limit of 25 Hz" in deblend(cli, "--method", "direct", "--velocity", 500)[2]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ((3, 5, 25, 0.1), "ine 7: shot 5 is repeated"),
        ((3, 6, 25, -0.1), "ine 7: shot 6 has a negative delay"),
        ((99, 6, 25, 0.1), "ine 7: record 99 is not in"),
        ((3, 6, 25, 20), "ine 7: a delay of 20 s is too late"),
        ((3, 6, 25, "soon"), "ine 7"),
        ((), "no row for shot 6"),
    ],
)
def test_a_schedule_that_does_not_match_is_refused(cli, records, tmp_path, row, words):
    table(tmp_path / "s.csv", [*SCHEDULE[:5], row, *SCHEDULE[6:]])
    status, _, said = deblend(cli)
    assert (status, (tmp_path / "o.sgy").exists()) == (2, False)
    assert words in said


def test_a_schedule_as_a_spreadsheet_saves_it(cli, records, tmp_path):
    rows = (f"{1000 * d:.1f};{x};{s};{r}".replace(".", ",") for r, s, x, d in SCHEDULE)
    text = "\r\n".join(["Line 7", "", "Delay (ms);Source X (m);SHOT;Record", *rows])
    (tmp_path / "t.csv").write_text(text, "utf-16")
    assert cli("blend", "shots.sgy", "--schedule", "t.csv", "-o", "c.sgy") == (0, "", "")
    assert snr(read("c.sgy")[0] + 1e-9, read("b.sgy")[0]) > 90
