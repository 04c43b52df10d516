"""The side panel of parameters."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from moveout.data.survey import MAX_SUPERGATHER
from moveout.data.units import LengthUnit
from moveout.display.settings import TraceStyle
from moveout.spectra.conditioning import MAX_TIME_GAIN
from moveout.spectra.parameters import MAX_BDS_PASSES, BdsOrder
from moveout_app.state.desk import Desk
from moveout_app.views.colours import SPECTRUM_MAPS
from moveout_app.views.fields import ChoiceField, Complaint, NumberField, label
from moveout_app.views.form import Form

_UNITS = {unit: unit.plural.capitalize() for unit in LengthUnit}


class ParametersPane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.tabs, self.complaint = QTabWidget(documentMode=True), Complaint()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for title, fill in (("Spectra", _spectra), ("Traces", _traces), ("Display", _display)):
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

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 30), 120)


def _traces(form: Form) -> None:
    desk, time = form.desk, form.desk.survey.time
    form.heading("Before the scan")
    form.number(
        "conditioning.supergather", "Supergather", NumberField(1, MAX_SUPERGATHER, 2, 0),
        "How many CMPs are scanned together. More raises the fold and smears lateral change.",
    )  # fmt: skip
    nyquist = 0.5 / time.step
    low, high = NumberField(0, nyquist, 1, 0), NumberField(1, 4 * nyquist, 5, 0)
    low.setValue(nyquist * 0.06)
    high.setValue(nyquist * 0.5)
    form.optional(
        "conditioning.bandpass", "Band (Hz)",
        "Corner frequencies in Hz of a zero-phase filter. Raise the lower to cut ground roll.",
        low, high,
    )  # fmt: skip
    form.number(
        "conditioning.time_gain", "Time gain", NumberField(0, MAX_TIME_GAIN, 0.5, 1),
        "Multiplies by time to this power. About 2 makes up for spreading and absorption.",
    ).setPrefix("t ^ ")  # fmt: skip
    agc = NumberField(0.001, 99, 0.05, 3, " s")
    agc.setValue(min(0.5, time.size * time.step / 4))
    form.optional(
        "conditioning.agc", "AGC",
        "The window in s over which amplitudes are levelled. Shorter lifts weak events and noise.",
        agc,
    )  # fmt: skip

    form.heading("File")
    unit = ChoiceField(_UNITS)
    unit.setPlaceholderText("Not stated")
    unit.activated.connect(lambda: desk.set_file_unit(unit.value))
    form.on_change(lambda: unit.show_value(desk.survey.unit))
    form.row(
        label("Offsets are in"),
        "The unit of the file's offsets. Changing it rescales the picks to stay on their events.",
        "source.unit", unit,
    )  # fmt: skip
    index = desk.survey.index
    facts = (
        f"{index.folds.sum():,} traces of {time.size:,} samples at {1000 * time.step:g} ms. "
        f"CDP {index.cdps[0]} to {index.cdps[-1]}, fold up to {index.folds.max()}."
    )
    form.wide(label(" ".join([facts, *desk.survey.warnings]), "faint", wrap=True))


def _spectra(form: Form) -> None:
    step = 1000 * form.desk.survey.time.step
    form.heading("Scan")
    form.velocity("scan.vmin", "Lowest", 100, 0, "The slowest trial velocity.")
    form.velocity("scan.vmax", "Highest", 100, 0, "The fastest trial velocity.")
    form.velocity("scan.dv", "Step", 5, 1, "Between trial velocities. Smaller is finer and slower.")
    form.number(
        "scan.window", "Window", NumberField(step, 9999, 2 * step, 1, " ms"),
        "The time over which coherence is summed: 1 to 1.5 dominant periods is usual.", unit=0.001,
    )  # fmt: skip
    form.number(
        "scan.stretch_mute", "Stretch mute", NumberField(1, 1000, 5, 0, " %"),
        "Samples that NMO stretches by more than this are left out of spectra and NMO gather.",
    )  # fmt: skip
    form.heading("SVD weight")
    form.number(
        "scan.svd_threshold", "Threshold", NumberField(0.01, 999, 0.1, 2),
        "The ratio σ1/σ2 that gets half weight. Higher sharpens peaks and loses weak events.",
    )  # fmt: skip
    form.number(
        "scan.svd_slope", "Slope", NumberField(0.001, 999, 0.5, 3),
        "How abruptly the weight rises with σ1/σ2 at the threshold.",
    )  # fmt: skip
    form.heading("BDS")
    form.choice(
        "scan.bds_order", "Trace order", {BdsOrder.NEAR_FAR: "Near-far", BdsOrder.RANDOM: "Random"},
        "Near-far alternates the nearest and farthest traces in one pass. Random shuffles them.",
    )  # fmt: skip
    passes = form.number(
        "scan.bds_passes", "Passes", NumberField(1, MAX_BDS_PASSES, 1, 0),
        "How many random orders. Each sharpens the peaks, and dims slow, curved events.",
    )  # fmt: skip
    form.on_change(lambda: passes.setEnabled(form.get("scan.bds_order") == BdsOrder.RANDOM))
    estimate = QPushButton("Estimate from the data")
    estimate.setToolTip("Set the range from the line, and window and SVD weight from this CMP.")
    estimate.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    estimate.clicked.connect(lambda: form.desk.estimate_scan())
    form.wide(estimate)


def _display(form: Form) -> None:
    form.heading("Gathers")
    styles = {TraceStyle.GREY: "Grey", TraceStyle.COLOUR: "Red-blue", TraceStyle.WIGGLE: "Wiggle"}
    form.choice("display.style", "Style", styles, "Variable density, or wiggles with filled peaks.")
    form.number(
        "display.gain", "Gain", NumberField(-60, 60, 3, 0, " dB"),
        "Draws the traces stronger or weaker. The spectra do not change.",
    )  # fmt: skip
    form.number(
        "display.clip", "Clip", NumberField(50, 100, 0.5, 1, " %"),
        "The percentile of amplitude that is drawn at full strength.",
    )  # fmt: skip
    form.switch("display.reversed_polarity", "Reverse polarity", "Draws troughs as peaks.")
    form.switch("display.absolute_offsets", "Absolute offsets", "Folds a split spread in two.")
    form.switch("display.pick_hyperbolas", "Hyperbolas of picks", "Draws them on the gather.")
    form.heading("Spectra")
    form.choice(
        "display.spectrum_colours", "Colours", SPECTRUM_MAPS,
        "All but the rainbow are perceptually uniform.",
    )  # fmt: skip
    form.number(
        "display.spectrum_clip", "Clip", NumberField(50, 100, 0.2, 1, " %"),
        "The percentile of coherence at the top of the colour bar. Lower shows weak events.",
    )  # fmt: skip
    form.heading("Units")
    form.choice("display.unit", "Show in", _UNITS, "For display only: exports are in metres.")
