"""The Deblend workspace."""

import pytest

from moveout.cli.main import run
from support.blended import rolling_line


@pytest.fixture
def shots(tmp_path):
    return rolling_line(tmp_path / "shots.sgy")


def decibels(user, pane):
    return float(user.pane(pane).caption().split()[-2])


def test_a_trial_is_previewed_run_undone_and_reopened(new_user, shots, tmp_path):
    user = new_user()
    user.open(shots)
    user.menu("Deblend", "Blend this line as a trial…")
    user.answer("OK")
    user.choose_file(tmp_path / "records.sgy")
    user.move_away()
    assert decibels(user, "separated") > decibels(user, "blended") + 12
    assert user.pixels("blended")[40:].std() > 1.2 * user.pixels("separated")[40:].std() > 5
    assert user.pixels("removed")[40:].std() > 5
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
    user.choose("deblending.order", "Shot")
    assert user.pane("blended").caption().startswith("Shot")
    assert (user.session.state.source, user.session.state.records) == (
        state.source,
        state.records,
    )


def test_records_open_with_their_schedule_and_not_with_another(new_user, shots, tmp_path):
    schedule, records = tmp_path / "s.csv", tmp_path / "records.sgy"
    run(["schedule", str(shots), "-o", str(schedule)], pytest.fail)
    run(["blend", str(shots), "--schedule", str(schedule), "-o", str(records)], pytest.fail)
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
