"""A file of several lines is asked about, and one line in any order is not."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moveout
from moveout.errors import AmbiguousFileError
from moveout.io.seismic.reading import read_survey
from moveout.settings import ReadOptions
from support.gathers import OFFSETS, write_traces

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def line(cdps=range(101, 121), start=0j, way=1, offsets=OFFSETS, **fields):
    """`start` is the place of its lowest CDP, or None for no coordinates."""
    cdp, offset = np.repeat(list(cdps), len(offsets)), np.tile(offsets, len(cdps))
    headers = {"cdp": cdp, "offset": offset, "fldr": cdp - offset // 50 + 99, "iline": 0} | fields
    for end, side in ("s", -0.5), ("g", 0.5):
        place = (
            0j
            if start is None
            else 5000 + 5000j + start + way * (25 * (cdp - min(cdps)) + side * offset)
        )
        headers |= {f"{end}x": np.real(place), f"{end}y": np.imag(place)}
    return {name: np.broadcast_to(values, len(cdp)) for name, values in headers.items()}


def sorted_by(name, headers):
    return {
        key: values[np.argsort(headers[name], kind="stable")] for key, values in headers.items()
    }


def joined(folder, *lines):
    """The samples of each line are its number."""
    headers = {name: np.concatenate([each[name] for each in lines]) for name in lines[0]}
    numbers = np.repeat(np.arange(len(lines)) + 1, [len(each["cdp"]) for each in lines])
    return write_traces(folder / "lines.sgy", np.outer(numbers, np.ones(600)), headers)


@pytest.mark.parametrize(
    "lines",
    [
        (line(start=None), line(start=None)),
        (line(start=None), line(range(95, 110), None), line(range(101, 105), None)),
        (line(start=None), line(start=None, offsets=OFFSETS + 10)),
        (line(start=None), line(range(120, 100, -1), None)),
        (line(), line()),
        (line(), line(start=500j)),
        (line(), line(start=250 - 250j, way=1j, offsets=OFFSETS + 10)),
        (line(), line(range(121, 141), 300j)),
        (line(), line(range(121, 141), 475 + 50j, -1)),
        (line(), line(range(1001, 1021), 4000j, 1j)),
        (line(start=None, iline=7), line(range(201, 221), None, iline=9)),
        (sorted_by("fldr", line(start=None)),) * 2,
        (sorted_by("fldr", line()), sorted_by("fldr", line(start=3000j))),
        (sorted_by("offset", line(start=None)),) * 2,
        (sorted_by("fldr", line()), sorted_by("fldr", line(start=3000j, offsets=OFFSETS + 13))),
    ],
    ids=[
        *("no coordinates", "three", "other offsets", "reversed", "one place", "parallel"),
        *("crossing", "numbered on", "there and back", "far apart", "by number"),
        *("shots", "shots apart", "offset planes", "other shots apart"),
    ],
)
def test_each_line_can_be_chosen_and_none_is_merged(tmp_path, lines):
    path = joined(tmp_path, *lines)
    with pytest.raises(AmbiguousFileError, match=f"{len(lines)} lines.*--line"):
        moveout.open_survey(path)
    for number, headers in enumerate(lines, 1):
        survey = moveout.open_survey(path, line=number)
        assert_array_equal(survey.cdps, np.unique(headers["cdp"]))
        assert_array_equal(
            survey.read_traces(survey.index.traces)[:, 0], [number] * len(headers["cdp"])
        )
    with pytest.raises(AmbiguousFileError, match="no line 9"):
        moveout.open_survey(path, line=9)


@pytest.mark.parametrize(
    "parts",
    [
        (line(offsets=OFFSETS[:12]), line(offsets=OFFSETS[12:])),
        (line(start=None, offsets=OFFSETS), line(start=None, offsets=-OFFSETS)),
        (line(range(121, 141), 500), line()),
        (line(), line(range(301, 321), 5000)),
        (line(), line(range(121, 141), 3000)),
        (line(), line(range(121, 141), 475 + 25j, 1j)),
        (line(iline=np.repeat(np.arange(5), 96)),),
        (sorted_by("fldr", line(range(101, 201))), sorted_by("fldr", line(range(150, 153), 1225))),
    ],
    ids=[
        "near and far",
        "two sides",
        "reels",
        "a gap",
        "renumbered",
        "a bend",
        "shot points",
        "a reshoot",
    ],
)
def test_parts_of_one_line_are_one_line(tmp_path, parts):
    survey = moveout.open_survey(joined(tmp_path, *parts))
    assert len(survey.index.traces) == sum(len(part["cdp"]) for part in parts)


def test_two_sections_in_one_file(cli, tmp_path):
    stack = line(start=None, offsets=np.zeros(1))
    path = joined(tmp_path, stack, stack)
    status, _, said = cli("phase", path, "-o", tmp_path / "o")
    assert (status, "2 lines" in said) == (2, True)
    assert_array_equal(read_survey(path, ReadOptions(section=True, line=2)).cdps, stack["cdp"])
