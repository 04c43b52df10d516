"""The side panel of parameters."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QWidget

from moveout.display.settings import TraceStyle
from moveout_app.document import Session
from moveout_app.plots import SPECTRUM_MAPS
from moveout_app.shell.plugins import page_specs
from moveout_app.widgets import UNITS, ErrorLabel, Form, NumberField, stack_vertically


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
    form.heading("Gathers")
    styles = {TraceStyle.GREY: "Grey", TraceStyle.COLOUR: "Red-blue", TraceStyle.WIGGLE: "Wiggle"}
    form.choice("display.style", "Style", styles, "Variable density, or wiggles with filled peaks.")
    form.number(
        "display.gain",
        "Gain",
        NumberField(-60, 60, 3, 0, " dB"),
        "Draws the traces stronger or weaker. The spectra do not change.",
    )
    form.number(
        "display.clip",
        "Clip",
        NumberField(50, 100, 0.5, 1, " %"),
        "The percentile of amplitude that is drawn at full strength.",
    )
    form.switch("display.reversed_polarity", "Reverse polarity", "Draws troughs as peaks.")
    form.switch("display.absolute_offsets", "Absolute offsets", "Folds a split spread in two.")
    form.switch("display.pick_hyperbolas", "Hyperbolas of picks", "Draws them on the gather.")
    form.heading("Spectra")
    form.choice(
        "display.spectrum_colours",
        "Colours",
        SPECTRUM_MAPS,
        "All but the rainbow are perceptually uniform.",
    )
    form.number(
        "display.spectrum_clip",
        "Clip",
        NumberField(50, 100, 0.2, 1, " %"),
        "The percentile of coherence at the top of the colour bar. Lower shows weak events.",
    )
    form.heading("Units")
    form.choice("display.unit", "Show in", UNITS, "For display only: exports are in metres.")
