"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from contextlib import chdir
from pathlib import Path

import numpy as np
import pytest
import segyio

from moveout.cli.main import run
from moveout.data import Axis
from moveout.spectra import MEASURES, ScanSettings, scan_velocities
from moveout.synthetic import demo
from support.gathers import hyperbolic

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


EXAMPLES = {
    page.name: blocks
    for page in PAGES
    if (blocks := re.findall(r"```(sh|python)\n(.*?)```", page.read_text("utf-8"), re.S))
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where the tutorial has been followed. The other pages go on from there."""
    folder = tmp_path_factory.mktemp("manual")
    with pytest.MonkeyPatch.context() as patch:  # A quarter of the demo's fold, to save time.
        patch.setattr(demo, "OFFSETS", demo.OFFSETS[3::4])
        follow("tutorial.md", folder)
    return folder


def matches(word):
    return sorted(map(str, Path().glob(word))) if "*" in word else []


def follow(page, folder):
    with chdir(folder):
        for language, code in EXAMPLES[page]:
            if language == "python":
                exec(code, {})
                continue
            for line in code.splitlines():
                words = [w for word in shlex.split(line) for w in matches(word) or [word]]
                assert words[0] == "moveout"
                assert run(words[1:], pytest.fail) == 0, line


def test_the_tutorial_ends_in_an_uncertainty_map(folder):
    with segyio.open(folder / "image/sigma_v.sgy", ignore_geometry=True) as file:
        errors = file.trace.raw[:]
    assert len(errors) == 320
    assert 0.5 < np.median(errors[errors > 0]) < 20


@pytest.mark.parametrize("page", sorted(set(EXAMPLES) - {"tutorial.md"}))
def test_the_examples_run(page, folder, capsys):
    follow(page, folder)
    if page == "python.md":
        *_, picks, peak = capsys.readouterr().out.splitlines()
        found = list(map(float, re.findall(r"[\d.]+", picks)))
        assert found[:4] == pytest.approx([0.6, 1.3, 1800, 2400], rel=0.01)
        assert float(peak) == pytest.approx(1965, rel=0.015)  # The fourth horizon at CDP 161.


def test_the_example_of_a_new_measure_peaks_at_the_event(monkeypatch):
    (code,) = re.findall(
        r"```py\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.S
    )
    exec(code, module := {})
    monkeypatch.setitem(MEASURES, "polarity", module["MEASURE"])
    time, scan = Axis(0.0, 0.004, 300), ScanSettings(1500, 3000, 25, 0.04)
    gather = hyperbolic([(0.8, 2100)], np.arange(50.0, 1501, 50), time, noise=0.1)
    found = scan_velocities(gather, scan, ["polarity"]).coherence["polarity"]
    assert scan.velocity.values[found[200].argmax()] == pytest.approx(2100, abs=25)


def test_every_page_is_listed_in_the_readme_and_after_the_tutorial():
    for index in (ROOT / "README.md", ROOT / "docs/tutorial.md"):
        text = index.read_text("utf-8")
        assert not [page for page in PAGES[1:] if page != index and f"{page.name})" not in text]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.is_file(), name
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in target.read_text("utf-8").lower()
