"""The Deblend workspace."""

import pytest
from PySide6.QtWidgets import QWidget

from moveout.cli.main import run
from support.short_spread import short_spread


@pytest.fixture
def shots(tmp_path):
    return short_spread(tmp_path / "shots.sgy", 880, 1000)


@pytest.fixture
def blended(shots, tmp_path):
    schedule, records = tmp_path / "s.csv", tmp_path / "records.sgy"
    run(["schedule", str(shots), "--polarity", "random", "-o", str(schedule)], pytest.fail)
    run(["blend", str(shots), "--schedule", str(schedule), "-o", str(records)], pytest.fail)
    return records, schedule


def decibels(user, pane):
    return float(user.pane(pane).caption().split()[-2].replace("−", "-"))


def test_a_trial_is_previewed_run_undone_and_reopened(new_user, shots, tmp_path):
    user = new_user()
    user.open(shots)
    user.menu("Deblend", "Blend this line as a trial…")
    user.choose("schedule.polarity", "Alternating")
    user.dialog.findChild(QWidget, "schedule.shots").setValue(3)
    user.answer("OK")
    user.choose_file(tmp_path / "records.sgy")
    user.move_away()
    assert decibels(user, "separated") > decibels(user, "blended") + 12
    # Without the border and the caption, which would count as contrast.
    contrast = {n: user.pixels(n)[40:-60, 2:-2].std() for n in ("blended", "separated", "removed")}
    assert contrast["blended"] > 1.2 * contrast["separated"] > 5
    assert contrast["removed"] > 5
    user.menu("Deblend", "Deblend the line…")
    user.choose_file(tmp_path / "out.sgy")
    assert user.session.survey.path.name == "out.sgy"
    assert user.pane("separated").caption().startswith("Result")
    user.press("Ctrl+Z")
    assert user.session.survey.path.name == "records.sgy"
    user.press("Ctrl+Shift+Z")
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "p.moveout")
    state = user.session.state
    user.window.close()
    user = new_user()
    user.open(tmp_path / "p.moveout")
    assert [row[4] for row in user.session.state.records.options.schedule[:2]] == [1, -1]
    user.choose("deblending.order", "Shot")
    assert user.pane("blended").caption().startswith("Shot")
    assert (user.session.state.source, user.session.state.records) == (
        state.source,
        state.records,
    )


def test_records_open_with_their_schedule_and_not_with_another(new_user, blended, tmp_path):
    records, schedule = blended
    (tmp_path / "t.csv").write_text(schedule.read_text().replace("\n2,3,", "\n77,3,"))
    user = new_user()
    for table in ("t.csv", "s.csv"):
        user.menu("Deblend", "Open blended records…")
        user.choose_file(records)
        user.choose_file(tmp_path / table)
        if table == "t.csv":
            assert "record 77" in user.read()
            user.dialog.reject()
    assert user.pane("separated").caption() == "Preview"
    assert {row[4] for row in user.session.state.records.options.schedule} == {1, -1}


def test_the_point_spread_function_follows_the_method(new_user, blended):
    user = new_user()
    user.menu("Deblend", "Open blended records…")
    for path in blended:
        user.choose_file(path)
    assert not user.field("deblending.velocity").isEnabled()
    for name in "Pulse before", "Pulse after":
        user.answer(name, user.window)
    user.move_away()
    before, after = (decibels(user, f"point spread {name}") for name in ("before", "after"))
    assert after > before + 15
    assert user.pixels("point spread before").std((0, 1)).min() > 3
    assert user.field("deblending.velocity").isEnabled()
    assert not user.field("deblending.norm").isEnabled()
    user.choose("deblending.method", "Vector median")
    assert decibels(user, "point spread after") < after - 10
    usual = user.pixels("separated")
    user.choose("deblending.norm", "L2 squared")
    assert (user.pixels("separated") != usual).mean() > 0.01
    user.choose("deblending.sort", "CMPs")
    assert "No CMP has 5 traces" in user.pane("point spread after").error()
