"""`python tests/screenshot.py` redraws the README's picture of the demo."""

import os
import tempfile
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from moveout.synthetic import demo, earth
from moveout_app.shell.application import prepare
from support.user import User

with tempfile.TemporaryDirectory() as home:
    os.environ.update(MOVEOUT_HOME=home, QT_QPA_PLATFORM="offscreen")
    prepare(QApplication([]))
    user = User((1500, 860))
    user.window.opener.demo()
    user.settle()
    for cdp in (41, 101, 221, 281, 161):
        user.session.cursor.go_to(cdp)
        user.settle()
        for horizon in earth.horizons(np.array([(cdp - 1) * demo.CMP_SPACING])):
            user.click("semblance", horizon.velocity[0], horizon.time[0])
    user.point("semblance", 1510, 0.945)
    user.window.grab().save(str(Path(__file__).parents[1] / "docs" / "window.png"))
    user.leave()
