"""Projects of every format open whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

from moveout.data.survey import ReadOptions
from moveout.display.settings import Display
from moveout.project import schema
from moveout.project.store import Project
from moveout.spectra.conditioning import Conditioning
from moveout.spectra.parameters import Scan

FIXTURES = Path(__file__).parents[2] / "fixtures"


def stored(version, folder):
    path = folder / "old.moveout"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((FIXTURES / f"format_{version}.sql").read_text("utf-8"))
    return Project(path)


def test_every_format_has_a_fixture():
    assert len(list(FIXTURES.glob("format_*.sql"))) == schema.FORMAT_VERSION


def test_format_1(tmp_path):
    project = stored(1, tmp_path)
    contents, picks = project.saved, project.saved.picks
    assert contents.source.path == tmp_path / "line.sgy"
    assert contents.source.options == ReadOptions("ft", 0.004, 12.5)
    assert contents.conditioning == Conditioning(3, (10, 60), 1, 0.5)
    assert contents.scan == Scan(1200, 3300, 12.5, 0.044, 40, 3.5, 2.25, "random", 4, 9)
    assert contents.display == Display("ft", "wiggle", 3, 95, True, True, False, "inferno", 99)
    assert [(cdp, pick.time, pick.velocity) for cdp in picks.cdps for pick in picks[cdp]] == [
        (101, 0.4, 1500), (101, 0.8, 1900.25), (109, 1.2, 2460),
    ]  # fmt: skip
    assert project.view == {"cdp": 109, "times": [0.2, 1.4]}
