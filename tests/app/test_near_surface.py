"""The window on a 20 m spread at 0.125 ms."""

import re

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from moveout.data import Axis
from moveout.preprocess.bandpass import Bandpass
from moveout.synthetic.shallow import ShallowLine
from support.near_surface import write_line
from support.user import LEFT

LINE = ShallowLine(
    seed=22, shots=6, channels=40, spread="off-end", bends=0, time=Axis(-0.01, 0.000125, 2400)
)


def type_time(user, text):
    table = user.pane("picks").table
    place = table.visualRect(table.model().index(0, 0)).center()
    QTest.mouseClick(table.viewport(), LEFT, pos=place)
    QTest.mouseDClick(table.viewport(), LEFT, pos=place)
    user.type_in(next(each for each in table.findChildren(QLineEdit) if each.isVisible()), text)


def test_a_hammer_line_is_shown_and_edited_in_its_own_units(new_user, tmp_path):
    user, readouts = new_user(), []
    user.open(write_line(LINE, tmp_path / "hammer.sgy"))
    times = user.session.cursor.times
    user.session.cursor.readout_changed.connect(readouts.append)

    first = times.low, times.high
    assert first[0] == pytest.approx(0, abs=1e-9)
    assert 0.08 < first[1] < 0.2
    user.wheel("gather", 10, 0.05, -10)
    assert (times.low, times.high) == (LINE.time.start, LINE.time.end)
    user.press("Home")
    assert (times.low, times.high) == first

    assert user.pane("gather").axis_labels()[1].title == "Time (ms)"
    user.point("gather", 5.25, 0.0124)
    assert re.search(r" 12\.\d ms +offset 5\.\d\d m", readouts[-1])

    user.click("semblance", 1080, 0.055)
    type_time(user, "54.3")
    assert user.picks[0][0] == 0.0543
    assert user.pane("picks").table.model().index(0, 0).data() == "54.3"
    type_time(user, "0.055")
    assert user.picks[0][0] == 0.0543
    assert "in milliseconds" in user.read(user.pane("picks"))

    spacing = user.field("picking.spacing")
    assert (spacing.suffix(), spacing.singleStep()) == (" ms", 2)
    user.type_in(spacing, "7.5")
    assert user.session.state.picking.spacing == 0.0075
    user.type_in(user.field("scan.window"), "900")
    assert "A window of 900 ms" in user.read(user.pane("parameters"))

    steps = user.session.state.preprocessing
    user.session.document.set_steps("remove the band", steps.without(Bandpass))
    user.field("preprocessing.bandpass.on").click()
    band = user.session.state.preprocessing.get(Bandpass)
    assert band.low < 0.6 * LINE.frequency
    assert 1.5 * LINE.frequency < band.high < 4 * LINE.frequency
