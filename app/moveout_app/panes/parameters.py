"""The side panel of parameters."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from moveout_app.forms.form import Form
from moveout_app.forms.pages import PAGES
from moveout_app.state.desk import Desk
from moveout_app.views.fields import Complaint


class ParametersPane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.tabs, self.complaint = QTabWidget(documentMode=True), Complaint()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._desk = desk
        for title in PAGES:
            page = QScrollArea(widgetResizable=True)
            page.setFrameShape(QFrame.Shape.NoFrame)
            page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.tabs.addTab(page, title)
        self.tabs.currentChanged.connect(self._fill)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs)
        layout.addWidget(self.complaint)

    def show_pages(self, titles: Sequence[str]) -> None:
        """With the first in front."""
        with QSignalBlocker(self.tabs):
            for number, title in enumerate(PAGES):
                self.tabs.setTabVisible(number, title in titles)
            self.tabs.setCurrentIndex(list(PAGES).index(titles[0]))
        self._fill()

    def _fill(self) -> None:
        """A form is made when first shown, since making them all would delay every opening."""
        page = self.tabs.currentWidget()
        if isinstance(page, QScrollArea) and not page.widget():
            form = Form(self._desk)
            list(PAGES.values())[self.tabs.currentIndex()](form)
            form.finish()
            form.refused.connect(self.complaint.say)
            page.setWidget(form)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 30), 120)
