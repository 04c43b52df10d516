"""The Deblend workspace."""

import pytest

from moveout.cli.main import run
from support.blended import rolling_line


@pytest.fixture
def shots(tmp_path):
    return rolling_line(tmp_path / "shots.sgy")


def decibels(user, pane):
    return float(user.pane(pane).remark().split()[-2])


def test_a_trial_is_previewed_run_undone_and_reopened(newcomer, shots, tmp_path):
    user = newcomer()
    user.open(shots)
    user.menu("Deblend", "Blend this line as a trial…")
    user.answer("OK")
    user.choose_file(tmp_path / "records.sgy")
    user.look_away()
    assert decibels(user, "separated") > decibels(user, "blended") + 12
    assert user.pixels("blended")[40:].std() > 1.2 * user.pixels("separated")[40:].std() > 5
    assert user.pixels("removed")[40:].std() > 5
    user.menu("Deblend", "Deblend the line…")
    user.choose_file(tmp_path / "out.sgy")
    assert user.desk.survey.path.name == "out.sgy"
    assert user.pane("separated").remark().startswith("Result")
    user.press("Ctrl+Z")
    assert user.desk.survey.path.name == "records.sgy"
    user.press("Ctrl+Shift+Z")
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "p.moveout")
    state = user.desk.state
    user.window.close()
    user = newcomer()
    user.open(tmp_path / "p.moveout")
    user.choose("deblending.order", "Shot")
    assert user.pane("blended").remark().startswith("Shot")
    assert (user.desk.state.source, user.desk.state.records) == (
        state.source,
        state.records,
    )


def test_records_open_with_their_schedule_and_not_with_another(newcomer, shots, tmp_path):
    schedule, records = tmp_path / "s.csv", tmp_path / "records.sgy"
    run(["schedule", str(shots), "-o", str(schedule)], pytest.fail)
    run(["blend", str(shots), "--schedule", str(schedule), "-o", str(records)], pytest.fail)
    (tmp_path / "t.csv").write_text(schedule.read_text().replace("\n2,3,", "\n77,3,"))
    user = newcomer()
    for table in ("t.csv", "s.csv"):
        user.menu("Deblend", "Open blended records…")
        user.choose_file(records)
        user.choose_file(tmp_path / table)
        if table == "t.csv":
            assert "record 77" in user.read()
            user.dialog.reject()
    assert user.pane("separated").remark() == "Preview"
