"""The side panel's pages for migration and its uncertainty."""

from contextlib import suppress

from PySide6.QtWidgets import QWidget

from moveout.display.settings import Vectors
from moveout.errors import InputError
from moveout.migration.settings import MAX_OFFSET_CLASSES, MEASURES
from moveout.migration.uncertainty import Quantity
from moveout_app.document import MEASURE_NAMES
from moveout_app.widgets import Form, NumberField, label
from moveout_app.workspaces.image.view_model import MigrationAnalysis


def migration_page(form: Form) -> None:
    session, cost = form.session, label(role="faint", wrap=True)

    analysis = MigrationAnalysis.of(session)
    aperture = NumberField(10, 99_999, 100, 0, start=1500)

    def update_cost() -> None:
        if form.isVisible():
            cost.setText(analysis.cost)
            with suppress(InputError):  # Off, it shows what is used.
                aperture.show_value(analysis.plan.aperture / session.unit.metres)

    form.button("Migrate", "Builds the cubes of stack and spectra (Ctrl+R).", analysis.migrate)
    form.wide(cost)
    form.on_change(update_cost)
    form.heading("Continuation")
    form.velocity(
        "migration.v0", "Migrate at", 100, 0, "The velocity migrated at. Mid-scan is best."
    )
    form.velocity(
        "migration.vmin",
        "Lowest",
        100,
        0,
        "The slowest velocity continued to. Picks below are held at it.",
    )
    form.velocity(
        "migration.vmax",
        "Highest",
        100,
        0,
        "The fastest velocity continued to. Picks above are held at it.",
    )
    form.velocity(
        "migration.dv", "Step", 5, 1, "Between velocities. The cost follows their number."
    )
    form.number(
        "migration.window",
        "Window",
        NumberField(1, 999, 4, 1, " ms"),
        "The time over which coherence is summed: 1 to 1.5 dominant periods is usual.",
        unit=0.001,
    )
    form.number(
        "migration.highest",
        "Band to",
        NumberField(1, 9999, 5, 0, " Hz"),
        "The highest frequency kept. The cost follows it.",
    )
    form.number(
        "migration.stretch_mute",
        "Stretch mute",
        NumberField(1, 1000, 5, 0, " %"),
        "Samples stretched by more than this are left out of image and spectra.",
    )
    form.number(
        "migration.offset_classes",
        "Most offsets",
        NumberField(3, MAX_OFFSET_CLASSES, 4, 0),
        "How many common-offset sections, at most. The cost follows it.",
    )
    form.optional(
        "migration.earliest",
        "Earliest",
        "The full band is kept from here down. Earlier costs more. Off: a tenth of the record.",
        NumberField(0.005, 99, 0.05, 3, " s", start=session.survey.time.end / 10),
    )
    form.optional(
        "migration.aperture",
        "Aperture",
        "How far energy may move sideways. Off: enough for 35°.",
        aperture,
        length="",
    )
    tip = "Sets all these from the stacking picks and scan."
    form.button("Suit the stacking picks", tip, analysis.match_stacking)


def maps_page(form: Form) -> None:
    form.heading("Uncertainty")
    quantities = {quantity: quantity.short_text for quantity in Quantity}
    form.choice(
        "uncertainty_display.quantity",
        "Map",
        quantities,
        "Spectral width or standard error, in velocity, time or position.",
    )
    form.choice(
        "uncertainty_display.weighted",
        "Weighted",
        {measure: MEASURE_NAMES[measure] for measure in MEASURES[1:]},
        "The weighted spectrum that conventional semblance is compared with.",
    )
    form.choice(
        "migration.measure",
        "Pick on",
        {measure: MEASURE_NAMES[measure] for measure in MEASURES},
        "The spectrum of automatic picks, and of the widths on the image and in exports.",
    )
    form.heading("Vectors")
    ways = {Vectors.BOTH: "Both", Vectors.HORIZONTAL: "Horizontal", Vectors.VERTICAL: "Vertical"}
    form.choice(
        "uncertainty_display.vectors",
        "Show",
        {**ways, Vectors.NONE: "None"},
        "Which bars of uncertainty are drawn on the image.",
    )
    form.optional(
        "uncertainty_display.exaggeration",
        "Scale ×",
        "How many times their true length the bars are. Off: fitted.",
        NumberField(0.01, 9999, 1, 2, start=1),
    )
    form.heading("Red when over")
    tip = "Marks where the map passes this, while the map is of {}."
    form.optional(
        "uncertainty_display.limit_v",
        "Velocity",
        tip.format("velocity"),
        NumberField(0.1, 99_999, 10, 1, start=100),
        length="/s",
    )
    form.optional(
        "uncertainty_display.limit_t",
        "Time",
        tip.format("time"),
        NumberField(0.01, 9999, 1, 2, " ms", start=10),
        unit=0.001,
    )
    form.optional(
        "uncertainty_display.limit_x",
        "Position",
        tip.format("position"),
        NumberField(0.01, 99_999, 5, 2, start=25),
        length="",
    )

    def update_limits() -> None:
        for way in "vtx":
            box = form.findChild(QWidget, f"uncertainty_display.limit_{way}.on")
            assert box is not None
            box.setEnabled(form.value("uncertainty_display.quantity").endswith(way))

    form.on_change(update_limits)
    form.heading("SVD weight")
    form.optional(
        "migration.svd_threshold",
        "Threshold",
        "The σ1/σ2 that gets half weight. Off: estimated.",
        NumberField(0.01, 999, 0.1, 2, start=3),
    )
    form.optional(
        "migration.svd_slope",
        "Slope",
        "How abruptly the weight rises there. Off: estimated.",
        NumberField(0.001, 999, 0.5, 3, start=3),
    )
