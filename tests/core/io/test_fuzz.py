"""A few seeded cases for each reader. tests/support/fuzz.py runs many, on request."""

from itertools import islice

import numpy as np
import pytest

import moveout
from moveout.errors import InputError
from support.fuzz import cases, is_read
from support.fuzz_seeds import READERS, Reader
from support.gathers import patched, write_traces


@pytest.mark.parametrize("name", READERS)
def test_the_files_that_fuzzing_starts_from_are_valid(tmp_path, name):
    path = tmp_path / f"seed{READERS[name].suffix}"
    for number, seed in enumerate(list(READERS[name].seeds(path))):
        path.write_bytes(seed.content)
        assert is_read(name, path), number


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    outcomes = {is_read(name, path) for _, path in islice(cases(name, tmp_path, seed=0), 25)}
    assert outcomes == {True, False}


def test_a_numpy_warning_is_a_fault(tmp_path, monkeypatch):
    monkeypatch.setitem(READERS, "careless", Reader(list, (lambda _: np.ones(1) / 0,)))
    with np.errstate(divide="warn"), pytest.raises(RuntimeWarning):
        is_read("careless", tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cdp;depth (ft);vint (ft/s)\n1;500,5;5000\n1;1e308;6000", "beyond any survey"),
        (f"# Column {'9' * 5000}: CDP\nnothing", "no picks"),
    ],
    ids=["overflow", "too many digits for int"],
)
def test_huge_numbers_among_picks_are_refused(tmp_path, text, message):
    (tmp_path / "picks").write_text(text)
    with pytest.raises(InputError, match=message):
        moveout.read_picks(tmp_path / "picks")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_velf_card_may_end_in_a_digit_that_is_no_number(tmp_path):
    pairs = "".join(f"{100 * n:5}{1500 + n:5}" for n in range(1, 6))
    (tmp_path / "picks").write_text(f"VELF{7:11}     {pairs}    ፩    1", "utf-8")
    assert len(moveout.read_picks(tmp_path / "picks").pick_set[7].times) == 5


def test_a_signalling_nan_in_a_velocity_section_is_refused(tmp_path):
    path = write_traces(tmp_path / "v.sgy", np.full((2, 20), 2000.0), {"cdp": [1, 2]})
    with pytest.raises(InputError, match="Trace 1"):
        moveout.read_picks(patched(path, 3849, ">I", 0x7F800001))
