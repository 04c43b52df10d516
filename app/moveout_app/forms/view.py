"""The side panel's page for how things are drawn."""

from moveout.display.settings import TraceStyle
from moveout_app.forms.form import UNITS, Form
from moveout_app.views.colours import SPECTRUM_MAPS
from moveout_app.views.fields import NumberField


def view_page(form: Form) -> None:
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
    form.choice("display.unit", "Show in", UNITS, "For display only: exports are in metres.")
