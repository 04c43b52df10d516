import pytest
from moveout.formats.pick_csv import write_pick_csv

from moveout.errors import InputError
from moveout.formats.output import whole_file
from moveout.picking.function import Pick, VelocityFunction
from moveout.picking.pick_set import PickSet


def test_picks_are_written_in_order_with_units_in_the_header(tmp_path):
    picks = PickSet(
        {
            20: VelocityFunction([Pick(1.2, 2400.25), Pick(0.1 + 0.2, 1500.0)]),
            3: VelocityFunction([Pick(0.5, 1600.0)]),
        }
    )
    write_pick_csv(tmp_path / "picks.csv", picks)
    assert (tmp_path / "picks.csv").read_text() == (
        "cdp,time_s,velocity_mps\n3,0.5,1600.0\n20,0.3,1500.0\n20,1.2,2400.25\n"
    )


def fail_half_way(path):
    with whole_file(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(InputError, match="No space left"):
        fail_half_way(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "old")]


def test_an_input_is_not_overwritten_under_another_name(tmp_path):
    (tmp_path / "in").write_text("data")
    (tmp_path / "folder").mkdir()
    with pytest.raises(InputError, match="input"):
        write_pick_csv(tmp_path / "folder" / ".." / "in", PickSet(), [tmp_path / "in"])
    assert (tmp_path / "in").read_text() == "data"
