"""The side panel's pages for the scan, the picks and the stack."""

from moveout.spectra.settings import MAX_BDS_PASSES, BdsOrder
from moveout.velocity.stack import MAX_PANEL_CMPS, MAX_PANELS, MAX_SMOOTHING_CMPS
from moveout_app.forms.form import Form
from moveout_app.views.field_picture import NAMES as FIELD_NAMES
from moveout_app.views.fields import NumberField
from moveout_app.views.measures import NAMES


def scan_page(form: Form) -> None:
    step = 1000 * form.desk.survey.time.step
    form.heading("Scan")
    form.velocity(
        "scan.vmin", "Lowest", 100, 0, "The slowest trial velocity, at the spectra's left edge."
    )
    form.velocity(
        "scan.vmax", "Highest", 100, 0, "The fastest trial velocity, at the spectra's right edge."
    )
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


def pick_page(form: Form) -> None:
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
    tip = "Replaces the automatic picks {}, and keeps the manual ones ({})."
    form.button("Pick this CMP", tip.format("here", "A"), form.desk.line.pick_gather)
    form.button("Pick the line", tip.format("on the grid", "Shift+A"), form.desk.line.pick_line)
    form.heading("On the spectra")
    form.switch(
        "display.neighbours", "Neighbouring functions", "Draws those of the nearest picked CMPs."
    )
    form.switch(
        "display.error_bars", "Standard errors",
        "How far noise and statics move each pick, from resampling its traces.",
    )  # fmt: skip
    form.switch(
        "display.spectral_width", "Spectral width",
        "How broad the spectrum is about the picks. It is not their error, and is far larger.",
    )  # fmt: skip


def stack_page(form: Form) -> None:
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
    form.number(
        "stacking.panels", "Panels", NumberField(2, MAX_PANELS, 2, 0),
        "How many trial stacks stand side by side. More are narrower, and closer in velocity.",
    )  # fmt: skip
    form.number(
        "stacking.panel_cmps", "Each of", NumberField(1, MAX_PANEL_CMPS, 2, 0, " CMPs"),
        "How many CMPs around the current one each trial stacks. More show dips, and take longer.",
    )  # fmt: skip
    form.number(
        "stacking.percent_step", "Step", NumberField(0.1, 20, 0.5, 1, " %"),
        "The change of velocity from one percentage stack to the next.",
    )  # fmt: skip
