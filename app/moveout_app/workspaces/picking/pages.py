"""The side panel's pages for the scan, the picks and the stack."""

from moveout.data.survey import MAX_SUPERGATHER
from moveout.preprocess.conditioning import MAX_TIME_GAIN
from moveout.project.rescaling import with_cdp_spacing
from moveout.spectra.settings import MAX_BDS_PASSES, BdsOrder
from moveout.velocity.stack import MAX_PANEL_CMPS, MAX_PANELS, MAX_SMOOTHING_CMPS
from moveout_app.document import MEASURE_NAMES
from moveout_app.text import without_options
from moveout_app.widgets import UNITS, ChoiceField, Form, NumberField, label
from moveout_app.workspaces.picking.stack import FIELD_NAMES


def scan_page(form: Form) -> None:
    step = 1000 * form.session.survey.time.step
    form.heading("Scan")
    form.velocity(
        "scan.vmin", "Lowest", 100, 0, "The slowest trial velocity, at the spectra's left edge."
    )
    form.velocity(
        "scan.vmax", "Highest", 100, 0, "The fastest trial velocity, at the spectra's right edge."
    )
    form.velocity("scan.dv", "Step", 5, 1, "Between trial velocities. Smaller is finer and slower.")
    form.number(
        "scan.window",
        "Window",
        NumberField(step, 9999, 2 * step, 1, " ms"),
        "The time over which coherence is summed: 1 to 1.5 dominant periods is usual.",
        unit=0.001,
    )
    form.number(
        "scan.stretch_mute",
        "Stretch mute",
        NumberField(1, 1000, 5, 0, " %"),
        "Samples that NMO stretches by more than this are left out of spectra and NMO gather.",
    )
    form.heading("SVD weight")
    form.number(
        "scan.svd_threshold",
        "Threshold",
        NumberField(0.01, 999, 0.1, 2),
        "The ratio σ1/σ2 that gets half weight. Higher sharpens peaks and loses weak events.",
    )
    form.number(
        "scan.svd_slope",
        "Slope",
        NumberField(0.001, 999, 0.5, 3),
        "How abruptly the weight rises with σ1/σ2 at the threshold.",
    )
    form.heading("BDS")
    form.choice(
        "scan.bds_order",
        "Trace order",
        {BdsOrder.NEAR_FAR: "Near-far", BdsOrder.RANDOM: "Random"},
        "Near-far alternates the nearest and farthest traces in one pass. Random shuffles them.",
    )
    passes = form.number(
        "scan.bds_passes",
        "Passes",
        NumberField(1, MAX_BDS_PASSES, 1, 0),
        "How many random orders. Each sharpens the peaks, and dims slow, curved events.",
    )
    form.on_change(lambda: passes.setEnabled(form.value("scan.bds_order") == BdsOrder.RANDOM))
    form.button(
        "Estimate from the data",
        "Sets the range from the line, and window and SVD weight from this CMP.",
        form.session.stacking.estimate_scan,
    )


def pick_page(form: Form) -> None:
    form.heading("Analysis grid")
    form.number(
        "picking.every",
        "Every",
        NumberField(1, 9999, 1, 0, " CMPs"),
        "The CMPs that PgUp and PgDn visit, and that automatic picking of the line takes.",
    )
    form.heading("Automatic picks")
    form.choice(
        "picking.measure", "Spectrum", MEASURE_NAMES, "The spectrum whose peaks are followed."
    )
    form.number(
        "picking.spacing",
        "Spacing",
        NumberField(0.005, 9, 0.02, 3, " s"),
        "The least time between picks. Longer gives fewer, and steadier interval velocities.",
    )
    corridor = NumberField(0.5, 90, 1, 1, " %")
    corridor.setValue(10)
    form.optional(
        "picking.corridor",
        "Corridor",
        "How far picks may lie from the guide, or with no guide, from the manual picks.",
        corridor,
    )
    tip = "Replaces the automatic picks {}, and keeps the manual ones ({})."
    form.button("Pick this CMP", tip.format("here", "A"), lambda: form.session.active.pick_cmp())
    form.button(
        "Pick the line",
        tip.format("on the grid", "Shift+A"),
        lambda: form.session.active.pick_line(),
    )
    form.heading("On the spectra")
    form.switch(
        "display.neighbours", "Neighbouring functions", "Draws those of the nearest picked CMPs."
    )
    form.switch(
        "display.error_bars",
        "Standard errors",
        "How far noise and statics move each pick, from resampling its traces.",
    )
    form.switch(
        "display.spectral_width",
        "Spectral width",
        "How broad the spectrum is about the picks. It is not their error, and is far larger.",
    )


def stack_page(form: Form) -> None:
    form.heading("Velocity field")
    form.choice(
        "display.field", "Show", FIELD_NAMES, "What the Velocity pane and the overlay show."
    )
    form.switch("display.field_over_stack", "Over the stack", "Tints the stack with the field (V).")
    form.number(
        "stacking.smooth_seconds",
        "Smooth",
        NumberField(0, 9, 0.05, 2, " s"),
        "How far up and down the field is smoothed, for the stack and exports. Picks stay put.",
    )
    form.number(
        "stacking.smooth_cmps",
        "Sideways",
        NumberField(0, MAX_SMOOTHING_CMPS, 5, 0, " CMPs"),
        "How far to each side the field is smoothed, for the stack and exports. Picks stay put.",
    )
    form.heading("Trial stacks")
    form.number(
        "stacking.panels",
        "Panels",
        NumberField(2, MAX_PANELS, 2, 0),
        "How many trial stacks stand side by side. More are narrower, and closer in velocity.",
    )
    form.number(
        "stacking.panel_cmps",
        "Each of",
        NumberField(1, MAX_PANEL_CMPS, 2, 0, " CMPs"),
        "How many CMPs around the current one each trial stacks. More show dips, and take longer.",
    )
    form.number(
        "stacking.percent_step",
        "Step",
        NumberField(0.1, 20, 0.5, 1, " %"),
        "The change of velocity from one percentage stack to the next.",
    )


def traces_page(form: Form) -> None:
    session, time = form.session, form.session.survey.time
    form.heading("Before the scan")
    form.number(
        "conditioning.supergather",
        "Supergather",
        NumberField(1, MAX_SUPERGATHER, 2, 0, " CMPs"),
        "How many CMPs are scanned together. More raises the fold and smears lateral change.",
    )
    nyquist = 0.5 / time.step
    low, high = NumberField(0, nyquist, 1, 0), NumberField(1, 4 * nyquist, 5, 0)
    low.setProperty("unit", "Hz")
    low.setValue(nyquist * 0.06)
    high.setValue(nyquist * 0.5)
    form.optional(
        "conditioning.bandpass",
        "Band (Hz)",
        "Corner frequencies of a zero-phase filter. Raise the lower to cut ground roll.",
        low,
        high,
    )
    form.number(
        "conditioning.time_gain",
        "Time gain",
        NumberField(0, MAX_TIME_GAIN, 0.5, 1),
        "Multiplies by time to this power. About 2 makes up for spreading and absorption.",
    ).setPrefix("t ^ ")
    agc = NumberField(0.001, 99, 0.05, 3, " s")
    agc.setValue(min(0.5, time.size * time.step / 4))
    form.optional(
        "conditioning.agc",
        "AGC",
        "The window over which amplitudes are levelled. Shorter lifts weak events and noise.",
        agc,
    )

    form.heading("File")
    unit = ChoiceField(UNITS)
    unit.setPlaceholderText("Not stated")
    unit.activated.connect(lambda: session.set_file_unit(unit.value))
    form.on_change(lambda: unit.show_value(session.survey.unit))
    form.row(
        label("Offsets are in"),
        "The unit of the file's offsets. Changing it rescales the picks to stay on their events.",
        "source.unit",
        unit,
    )
    spacing = NumberField(0, 9999, 0.5, 3)
    spacing.setSpecialValueText("Not known")

    def update_spacing() -> None:
        spacing.setSuffix(f" {session.unit}")
        spacing.show_value((session.survey.cdp_spacing or 0) / session.unit.metres)

    def set_spacing(value: float) -> None:
        if value:
            metres = value * session.unit.metres
            survey, state = with_cdp_spacing(session.survey, session.state, metres)
            session.document.edit("set the CMP spacing", state, survey)
        else:
            update_spacing()

    spacing.valueChanged.connect(set_spacing)
    form.on_change(update_spacing)
    tip = "The distance between CMPs, from the coordinates unless given. Migration depends on it."
    form.row(label("CMP spacing"), tip, "source.cdp_spacing", spacing)
    index = session.survey.index
    facts = (
        f"{index.folds.sum():,} traces of {time.size:,} samples at {1000 * time.step:g} ms. "
        f"CDP {index.cdps[0]} to {index.cdps[-1]}, fold up to {index.folds.max()}."
    )
    form.wide(
        label(" ".join([facts, *map(without_options, session.survey.warnings)]), "faint", wrap=True)
    )
