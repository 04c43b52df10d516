"""The side panel's page for conditioning, and for what the file leaves open."""

from moveout.data.survey import MAX_SUPERGATHER
from moveout.preprocess.conditioning import MAX_TIME_GAIN
from moveout_app.forms.form import UNITS, Form
from moveout_app.state.words import without_options
from moveout_app.views.fields import ChoiceField, NumberField, label


def traces_page(form: Form) -> None:
    desk, time = form.desk, form.desk.survey.time
    form.heading("Before the scan")
    form.number(
        "conditioning.supergather", "Supergather", NumberField(1, MAX_SUPERGATHER, 2, 0, " CMPs"),
        "How many CMPs are scanned together. More raises the fold and smears lateral change.",
    )  # fmt: skip
    nyquist = 0.5 / time.step
    low, high = NumberField(0, nyquist, 1, 0), NumberField(1, 4 * nyquist, 5, 0)
    low.setProperty("unit", "Hz")
    low.setValue(nyquist * 0.06)
    high.setValue(nyquist * 0.5)
    form.optional(
        "conditioning.bandpass", "Band (Hz)",
        "Corner frequencies of a zero-phase filter. Raise the lower to cut ground roll.",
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
        "The window over which amplitudes are levelled. Shorter lifts weak events and noise.",
        agc,
    )  # fmt: skip

    form.heading("File")
    unit = ChoiceField(UNITS)
    unit.setPlaceholderText("Not stated")
    unit.activated.connect(lambda: desk.set_file_unit(unit.value))
    form.on_change(lambda: unit.show_value(desk.survey.unit))
    form.row(
        label("Offsets are in"),
        "The unit of the file's offsets. Changing it rescales the picks to stay on their events.",
        "source.unit", unit,
    )  # fmt: skip
    spacing = NumberField(0, 9999, 0.5, 3)
    spacing.setSpecialValueText("Not known")

    def follow_spacing() -> None:
        spacing.setSuffix(f" {desk.unit}")
        spacing.show_value((desk.survey.cdp_spacing or 0) / desk.unit.metres)

    spacing.valueChanged.connect(
        lambda value: desk.set_cdp_spacing(value * desk.unit.metres) if value else follow_spacing()
    )
    form.on_change(follow_spacing)
    tip = "The distance between CMPs, from the coordinates unless given. Migration depends on it."
    form.row(label("CMP spacing"), tip, "source.cdp_spacing", spacing)
    index = desk.survey.index
    facts = (
        f"{index.folds.sum():,} traces of {time.size:,} samples at {1000 * time.step:g} ms. "
        f"CDP {index.cdps[0]} to {index.cdps[-1]}, fold up to {index.folds.max()}."
    )
    form.wide(
        label(" ".join([facts, *map(without_options, desk.survey.warnings)]), "faint", wrap=True)
    )
