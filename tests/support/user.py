"""Drives the window as a user does: through the window system's events, and by its pixels."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QWidget,
)

from moveout_app.shell import MainWindow

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, ALT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.AltModifier
CTRL = Qt.KeyboardModifier.ControlModifier


class User:
    def __init__(self, size=(1366, 768)):
        self.window = MainWindow()
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(*size)
        self.window.show()
        self.activate()

    @property
    def session(self):
        return self.window.page.session

    @property
    def picks(self):
        """Those stored for the current CMP, as (time, velocity)."""
        return [(p.time, p.velocity) for p in self.session.state.picks[self.session.cursor.cdp]]

    @property
    def dialog(self):
        return next((d for d in self.window.findChildren(QDialog) if d.isVisible()), None)

    def pane(self, name):
        return self.window.page.dock_area.pane(name)

    def wait(self, condition, seconds=120):
        start = time.monotonic()
        while not condition():
            waited = time.monotonic() - start
            assert waited < seconds, "the window never came to rest"
            # Qt's own wait holds the GIL, and would starve the workers.
            time.sleep(min(0.0002 + waited / 50, 0.02))
            QApplication.processEvents()

    def settle(self):
        window = self.window
        for _ in range(2):
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.wait(lambda: not window.tasks.label and (not window.page or self.session.idle))
            self.wait(lambda: not getattr(self.dialog, "pending", False))

    def activate(self):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def open(self, path):
        self.press("Ctrl+O")
        self.choose_file(path)

    def choose_file(self, path):
        entry = self.dialog.findChild(QLineEdit, "fileNameEdit")
        entry.setText(str(path))
        QTest.keyClick(entry, Qt.Key.Key_Return)
        self._after_dialog()

    def answer(self, text, within=None):
        buttons = (within or self.dialog).findChildren(QAbstractButton)
        (button,) = (b for b in buttons if b.text().replace("&", "") == text and b.isVisible())
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        self._after_dialog()

    def menu(self, *titles):
        """Choose an item by the titles that lead to it."""
        items = self.window.menuBar().actions()
        for title in titles:
            (item,) = (each for each in items if each.text().replace("&", "") == title)
            assert item.isEnabled()
            if menu := QMenu.menuInAction(item):
                menu.aboutToShow.emit()
                items = menu.actions()
        item.trigger()
        self.settle()

    def read(self, widget=None):
        labels = (widget or self.dialog).findChildren(QLabel)
        return " ".join(label.text() for label in labels if label.isVisible())

    def press(self, keys, settle=True):
        QTest.keySequence(self.window.windowHandle(), QKeySequence(keys))
        if settle:
            self.settle()

    def field(self, name):
        """The parameter's field, with its tab brought forward."""
        tabs = self.pane("parameters").tabs
        for number in sorted(range(tabs.count()), key=lambda n: not tabs.isTabVisible(n)):
            tabs.setCurrentIndex(number)
            if field := tabs.currentWidget().findChild(QWidget, name):
                break
        if (
            field
            and not field.isVisible()
            and (more := tabs.currentWidget().findChild(QWidget, "more"))
        ):
            more.setChecked(True)
        self.settle()
        return field

    def type_in(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def choose(self, name, text):
        field = self.dialog.findChild(QWidget, name) if self.dialog else self.field(name)
        field.setCurrentText(text)
        field.activated.emit(field.currentIndex())
        self.settle()

    def position(self, name, x, y):
        """Where a pane's data point is in the window."""
        pane = self.pane(name)
        return pane.mapTo(self.window, (pane.origin + pane.frame.to_pixel(x, y)).toPoint())

    def point(self, name, x, y, settle=True):
        QTest.mouseMove(self.window.windowHandle(), self.position(name, x, y))
        if settle:
            self.settle()

    def hold(self, name, x, y, button=LEFT, keys=PLAIN):
        self.point(name, x, y)
        QTest.mousePress(self.window.windowHandle(), button, keys, self.position(name, x, y))

    def release(self, name, x, y, button=LEFT, keys=PLAIN):
        QTest.mouseRelease(self.window.windowHandle(), button, keys, self.position(name, x, y))
        self.settle()

    def click(self, name, x, y, button=LEFT, keys=PLAIN):
        self.hold(name, x, y, button, keys)
        self.release(name, x, y, button, keys)

    def drag(self, name, start, end):
        self.hold(name, *start)
        for place in np.linspace(start, end, 4)[1:]:
            self.point(name, *place)
        self.release(name, *end)

    def wheel(self, name, x, y, notches, keys=PLAIN, settle=True):
        pane = self.pane(name)
        at = pane.origin + pane.frame.to_pixel(x, y)
        turn = QWheelEvent(
            at, QPointF(pane.mapToGlobal(at)), QPoint(), QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False,
        )  # fmt: skip
        QApplication.sendEvent(pane.viewport(), turn)
        if settle:
            self.settle()

    def move_away(self):
        QTest.mouseMove(self.window.windowHandle(), QPoint(self.window.width() - 3, 3))
        self.settle()

    def pixels(self, name):
        """[row, column, RGB] of the pane's data area."""
        pane = self.pane(name)
        area = pane.frame.rect.translated(pane.origin).toRect()
        image = pane.grab(area).toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        values = np.frombuffer(image.constBits(), np.uint8)
        return values.reshape(image.height(), image.width(), 4)[..., :3].astype(int)

    def around(self, name, x, y, radius=7):
        at = self.pane(name).frame.to_pixel(x, y).toPoint()
        rows = slice(max(at.y() - radius, 0), at.y() + radius + 1)
        return self.pixels(name)[rows, max(at.x() - radius, 0) : at.x() + radius + 1]

    def sees(self, colour, name, x, y, radius=7, tolerance=40):
        distance = np.abs(self.around(name, x, y, radius) - QColor(colour).getRgb()[:3])
        return bool((distance.max(axis=2) < tolerance).any())

    def leave(self):
        if self.window.page:
            self.window.page.session.document.save = lambda: None
            self.window.page.session.document.save_error = None
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _after_dialog(self):
        self.settle()
        if self.dialog is None and self.window.isVisible():
            self.activate()
