"""The side panel of parameters."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QWidget

from moveout_app.document import Session
from moveout_app.shell.plugins import page_specs
from moveout_app.widgets import ErrorLabel, Form, stack_vertically


class ParametersPane(QWidget):
    """A tab for each page of the current workspace, and then the View page."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.tabs, self.error_label = QTabWidget(documentMode=True), ErrorLabel()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._session = session
        self.pages = {title: spec.fill for title, spec in page_specs().items()}
        self.pages["View"] = view_page
        for title in self.pages:
            page = QScrollArea(widgetResizable=True)
            page.setFrameShape(QFrame.Shape.NoFrame)
            page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.tabs.addTab(page, title)
        self.tabs.currentChanged.connect(self._fill)
        stack_vertically(self, self.tabs, self.error_label)

    def show_pages(self, titles: Sequence[str]) -> None:
        """With the first in front."""
        with QSignalBlocker(self.tabs):
            for number, title in enumerate(self.pages):
                self.tabs.setTabVisible(number, title in (*titles, "View"))
            self.tabs.setCurrentIndex(list(self.pages).index(titles[0]))
        self._fill()

    def _fill(self) -> None:
        """A form is made when first shown, since making them all would delay every opening."""
        page = self.tabs.currentWidget()
        if isinstance(page, QScrollArea) and not page.widget():
            form = Form(self._session)
            list(self.pages.values())[self.tabs.currentIndex()](form)
            form.finish()
            form.rejected.connect(self.error_label.show_message)
            page.setWidget(form)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 30), 120)


def view_page(form: Form) -> None:
    form.add("display", "style", "gain", "spectrum_colours", "contours")
    form.add("display", "Units")
    form.fold()
    form.add("display", skip=["On the spectra", "Velocity field"])
