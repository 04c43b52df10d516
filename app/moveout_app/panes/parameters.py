"""The side panel of parameters."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from moveout_app.state.desk import Desk
from moveout_app.views.fields import Complaint
from moveout_app.views.form import Form
from moveout_app.views.pages import PAGES


class ParametersPane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.tabs, self.complaint = QTabWidget(documentMode=True), Complaint()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for title, fill in PAGES.items():
            form = Form(desk)
            fill(form)
            form.finish()
            form.refused.connect(self.complaint.say)
            page = QScrollArea(widgetResizable=True)
            page.setFrameShape(QFrame.Shape.NoFrame)
            page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            page.setWidget(form)
            self.tabs.addTab(page, title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs)
        layout.addWidget(self.complaint)

    def show_pages(self, titles: Sequence[str]) -> None:
        """With the first in front."""
        for number, title in enumerate(PAGES):
            self.tabs.setTabVisible(number, title in titles)
        self.tabs.setCurrentIndex(list(PAGES).index(titles[0]))

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 30), 120)
