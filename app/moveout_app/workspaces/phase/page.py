"""The side panel's page for residual phase."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from moveout.phase.settings import Estimator
from moveout_app.widgets import Form, NumberField
from moveout_app.workspaces.phase.view_model import PhaseViewModel


def phase_page(form: Form) -> None:
    session, estimate = form.session, PhaseViewModel.of(form.session).result
    form.heading("Estimate")
    if not session.survey.options.section:
        form.choice(
            "phase.from_image",
            "From",
            {False: "Stack", True: "Image"},
            "The section whose phase is estimated: the stack, or the migrated image.",
        )
    form.choice(
        "phase.estimator",
        "Kurtosis",
        {each: each.capitalize() for each in Estimator},
        "How kurtosis is made local. Constant gives one angle for the section, or for each trace.",
    )
    form.switch("phase.by_trace", "Trace by trace", "No smoothing along the line, so noisier.")
    seconds, cmps = NumberField(0.004, 99, 0.05, 3, " s"), NumberField(0.5, 9999, 5, 1, " CMPs")
    tip = "The smoothing length {}. Longer is surer, and follows less. Off: from the section."
    form.optional("phase.seconds", "Smooth", tip.format("in time"), seconds)
    form.optional("phase.cmps", "Sideways", tip.format("along the line"), cmps)

    def show_lengths() -> None:
        if (result := estimate.value) and not estimate.pending:
            seconds.show_value(result.corrected.estimate.seconds)
            cmps.show_value(result.corrected.estimate.cmps)

    estimate.changed.connect(show_lengths)
    form.heading("Correction")
    tip = "A constant rotation, added to the estimate."
    form.number("phase.rotation", "Rotate", NumberField(-180, 180, 5, 0, "°"), tip)
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setRange(-90, 90)
    slider.setToolTip(f"{tip} In degrees.")
    slider.setObjectName("phase.slider")
    slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    slider.valueChanged.connect(lambda degrees: form.set_value("phase.rotation", "Rotate", degrees))

    def update_slider() -> None:
        slider.blockSignals(True)
        slider.setValue(round(form.value("phase.rotation")))
        slider.blockSignals(False)

    form.on_change(update_slider)
    form.wide(slider)
    form.switch(
        "phase.reversed_polarity",
        "Reverse polarity",
        "Turns the result by 180°, which kurtosis cannot tell from none.",
    )
    if not session.survey.options.section:
        form.switch(
            "phase.applied",
            "Apply to stack and image",
            "Shows the Stack and Image panes corrected.",
        )
