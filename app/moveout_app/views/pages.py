"""The pages of the side panel."""

from moveout.data.survey import MAX_SUPERGATHER
from moveout.data.units import LengthUnit
from moveout.display.settings import TraceStyle
from moveout.imaging.stack import MAX_PANEL_CMPS, MAX_PANELS, MAX_SMOOTHING_CMPS
from moveout.spectra.conditioning import MAX_TIME_GAIN
from moveout.spectra.parameters import MAX_BDS_PASSES, BdsOrder
from moveout_app.views.colours import SPECTRUM_MAPS
from moveout_app.views.deblend_page import deblend_page
from moveout_app.views.depth_pages import crs_page, model_page
from moveout_app.views.field_picture import NAMES as FIELD_NAMES
from moveout_app.views.fields import ChoiceField, NumberField, label
from moveout_app.views.form import Form
from moveout_app.views.image_pages import maps_page, migration_page
from moveout_app.views.measures import NAMES
from moveout_app.views.phase_page import phase_page

_UNITS = {unit: unit.plural.capitalize() for unit in LengthUnit}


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
    form.button(
        "Estimate from the data",
        "Sets the range from the line, and window and SVD weight from this CMP.",
        form.desk.estimate_scan,
    )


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


def _picking(form: Form) -> None:
    form.heading("Analysis grid")
    form.number(
        "picking.every", "Every", NumberField(1, 9999, 1, 0, " CMPs"),
        "The CMPs that PgUp and PgDn visit, and that automatic picking of the line takes.",
    )  # fmt: skip
    form.heading("Automatic picks")
    form.choice("picking.measure", "Spectrum", NAMES, "The spectrum whose peaks are followed.")
    form.number(
        "picking.spacing", "Spacing", NumberField(0.005, 9, 0.02, 3, " s"),
        "The least time between picks. Longer gives fewer, and steadier interval velocities.",
    )  # fmt: skip
    corridor = NumberField(0.5, 90, 1, 1, " %")
    corridor.setValue(10)
    form.optional(
        "picking.corridor", "Corridor",
        "How far picks may lie from the guide, or with no guide, from the manual picks.", corridor,
    )  # fmt: skip
    form.button("Pick this CMP", "Manual picks are kept (A).", form.desk.line.pick_gather)
    form.button("Pick the line", "Manual picks are kept (Shift+A).", form.desk.line.pick_line)
    form.heading("On the spectra")
    form.switch("display.neighbours", "Neighbouring functions", "The nearest picks on each side.")
    form.switch(
        "display.error_bars", "Standard errors",
        "How far noise and statics move each pick, from resampling its traces.",
    )  # fmt: skip
    form.switch(
        "display.spectral_width", "Spectral width",
        "How broad the spectrum is about the picks. It is not their error, and is far larger.",
    )  # fmt: skip


def _stacking(form: Form) -> None:
    form.heading("Velocity field")
    form.choice(
        "display.field", "Show", FIELD_NAMES, "What the Velocity pane and the overlay show."
    )
    form.switch("display.field_over_stack", "Over the stack", "Tints the stack with the field (V).")
    form.number(
        "stacking.smooth_seconds", "Smooth", NumberField(0, 9, 0.05, 2, " s"),
        "How far up and down the field is smoothed, for the stack and exports. Picks stay put.",
    )  # fmt: skip
    form.number(
        "stacking.smooth_cmps", "Sideways", NumberField(0, MAX_SMOOTHING_CMPS, 5, 0, " CMPs"),
        "How far to each side the field is smoothed, for the stack and exports. Picks stay put.",
    )  # fmt: skip
    form.heading("Trial stacks")
    form.number("stacking.panels", "Panels", NumberField(2, MAX_PANELS, 2, 0), "How many trials.")
    form.number(
        "stacking.panel_cmps", "Each of", NumberField(1, MAX_PANEL_CMPS, 2, 0, " CMPs"),
        "How many CMPs around the current one each trial stacks.",
    )  # fmt: skip
    form.number(
        "stacking.percent_step", "Step", NumberField(0.1, 20, 0.5, 1, " %"),
        "The change of velocity from one percentage stack to the next.",
    )  # fmt: skip


PAGES = {
    "Scan": _spectra,
    "Image": migration_page,
    "Maps": maps_page,
    "Phase": phase_page,
    "Model": model_page,
    "CRS": crs_page,
    "Deblend": deblend_page,
    "Pick": _picking,
    "Traces": _traces,
    "Stack": _stacking,
    "View": _display,
}
