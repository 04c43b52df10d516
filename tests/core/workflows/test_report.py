"""The PDF report, read back."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

import moveout
from moveout.data import Axis, Pick
from moveout.errors import InputError
from moveout.velocity.doubts import Doubt, Rival
from moveout.velocity.qc import Finding, FindingKind
from moveout.workflows.report import write_report
from support import gathers


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "line.sgy"
    return moveout.find_velocities(gathers.write_traces(path, *gathers.line()), agc=0.4)


def texts(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_the_first_page_has_the_figures_of_the_result(found, tmp_path):
    found.save_report(tmp_path / "report.pdf")
    pages = texts(tmp_path / "report.pdf")
    stated = re.findall(r"±([\d.]+) m\S* Median standard error", pages[0])
    errors = found.sigma_rms, found.sigma_interval, found.sigma_depth
    medians = [np.median(each.samples) for each in errors]
    assert [*map(float, stated)] == pytest.approx(medians, rel=0.06)
    count = found._line.picks.count
    for fact in (
        "11 (CDP 101 to 111)",
        "401 × 4 ms",
        "window: 0.4 s",
        f"{count} automatic, 0 manual",
    ):
        assert fact in pages[0]
    for number, page in enumerate(pages, 1):
        assert f"line.sgy Page {number} of {len(pages)}" in page
    assert "σ of depth (m)" in pages[2]
    assert all("Automatic pick" in page for page in pages[5:])


def test_the_image_of_velocity_has_time_running_down(found, tmp_path):
    found.save_report(tmp_path / "report.pdf")
    pages = PdfReader(tmp_path / "report.pdf").pages
    images = [[each.image for each in page.images if each.image.height > 1] for page in pages]
    assert [*map(len, images[:6])] == [0, 2, 3, 1, 0, 3]
    for image in images[1]:
        lightness = np.asarray(image.convert("L")).mean(axis=1)
        assert lightness[-50:].mean() > lightness[:50].mean() + 100


def test_findings_are_listed_capped_and_marked(found, tmp_path):
    own, other = Pick(0.8, 2000.0), Pick(0.8, 1700.0)
    rival = Rival(101, 103, 0.6, 1.0, ((101, own, other),))
    findings = [Finding(101, own, FindingKind.RIVAL, 8, "A trend 15% slower fits too", rival)]
    findings += [Finding(105, own, FindingKind.ERROR, 2, "Too large")] * 24
    doubts = [Doubt(110, 1.25, 2480.0, 31.0)]
    write_report(tmp_path / "report.pdf", found._line, found, findings, doubts, ["Dips < 5 & more"])
    first, _, _, stack, table, gather, *_ = texts(tmp_path / "report.pdf")
    assert "Warnings Dips < 5 & more" in first
    assert "1 101 0.800 2000 Two answers A trend 15% slower fits too" in table
    assert table.count("Too large") == 19
    assert "less severe: 5 more" in table
    assert "21 110 1.250 2480 31.0" in table
    assert stack.endswith(" ".join(map(str, range(1, 22))))
    assert gather.startswith("CDP 101 Finding 1")


@pytest.mark.parametrize(
    ("name", "printed"),
    [("<é> & η.sgy", "<é> & η.sgy"), ("線\udcff.sgy", r"\u7dda\udcff.sgy")],
    ids=["markup", "unprintable"],
)
def test_any_file_name_is_printed(found, tmp_path, name, printed):
    line = replace(found._line, survey=replace(found._line.survey, path=tmp_path / name))
    write_report(tmp_path / "report.pdf", line, found, [], [], [])
    assert printed.replace(" ", "") in texts(tmp_path / "report.pdf")[0].replace(" ", "")


def test_one_small_delayed_gather_in_memory(tmp_path):
    time, offsets = Axis(0.01, 0.000125, 600), np.arange(1.0, 21.0)
    gather = gathers.hyperbolic([(0.03, 500.0), (0.06, 700.0)], offsets, time, frequency=400)
    survey = moveout.survey_from_arrays(gather.samples, time.step, 7, offsets, t0=time.start)
    moveout.find_velocities(survey).save_report(tmp_path / "report.pdf")
    pages = texts(tmp_path / "report.pdf")
    assert "600 × 0.125 ms, 10 to 84.875 ms" in pages[0]
    assert [page[:5] for page in pages[5:]] == ["CDP 7"]
    assert "10 20 30 40 50 60 70 80" in pages[5]


def test_an_input_is_never_overwritten(found):
    path = found.stack.survey.path
    before = path.read_bytes()
    with pytest.raises(InputError, match="in use as an input"):
        found.save_report(path)
    assert path.read_bytes() == before
