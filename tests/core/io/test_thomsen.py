"""ε and δ from tables and sections."""

import numpy as np
import pytest

from moveout.data import Axis
from moveout.errors import InputError
from moveout.io.tables.thomsen import read_thomsen
from support.gathers import write_traces

LINE = np.arange(1, 201)


def table(folder, text, name="delta"):
    (folder / "t.csv").write_text(text, "utf-8")
    return read_thomsen(folder / "t.csv", name, LINE)


@pytest.mark.parametrize(
    "text",
    [
        "depth_m,epsilon,delta\n0,0.3,0\n762,0.3,0.125\n",
        "Well 7\n\nδ;Depth (km)\n0,125;0,762\n0;0\n",
        "z[ft] value\n0 0\n2500 0.125\n",
        "# from a well\n0 0\n762 0.125\n",
        "0,0\n762,0.125\n",
    ],
)
def test_a_table_is_read_however_it_is_typed(tmp_path, text):
    found, warnings = table(tmp_path, text)
    assert (found.values, found.depths) == (((0, 0.125),), pytest.approx((0, 762)))
    assert bool(warnings) == (text[0] in "#0")


def test_a_depth_given_twice_is_a_boundary(tmp_path):
    found, _ = table(tmp_path, "depth_m,delta\n0,0\n500,0\n500,0.1\n")
    assert found.on_knots(Axis(0, 1, 1), Axis(400, 100, 3), 1)[0] == pytest.approx([0, 0.05, 0.1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth_m,delta\n0,0\n500,12\n", "Line 3: delta is 12, outside the physical"),
        ("depth_m,delta\n-500,0.1\n", "Line 2: -500 m is not a depth"),
        ("depth_m,delta\n500,\n", "Line 2: the delta is missing"),
        ("depth_m,epsilon\n500,0.1\n", "no table of delta"),
        ("time_s,delta\n0.5,0.1\n", "no table of delta"),
        ("depth,delta\n2.5,0.1\n", "may be km"),
        ("0,0.2,0.1\n500,0.2,0.1\n", "3 fields"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, text)


def test_a_section_is_placed_by_cdp_and_by_its_interval_in_millimetres(tmp_path):
    values = 1e-3 * LINE[:, None] + 1e-4 * 5 * np.arange(400)
    path = write_traces(tmp_path / "e.sgy", values, {"cdp": LINE}, dt=5000)
    found, _ = read_thomsen(path, "epsilon", LINE)
    knots = found.on_knots(Axis(500, 500, 2), Axis(200, 100, 2), 10)
    assert knots == pytest.approx(np.array([[0.07, 0.08], [0.12, 0.13]]), abs=1e-3)
    with pytest.raises(InputError, match="Number its traces"):
        read_thomsen(path, "epsilon", LINE + 1000)
    with pytest.raises(InputError, match="outside the physical"):
        read_thomsen(write_traces(path, -values, {"cdp": LINE}), "epsilon", LINE)
