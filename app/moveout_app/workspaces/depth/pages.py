"""The side panel's pages for the CRS stack and the depth model."""

from PySide6.QtWidgets import QComboBox, QSizePolicy

from moveout.data import Thomsen
from moveout.data.anisotropy import LIMITS
from moveout.depth.crs.settings import MAX_SMOOTHING, surface_velocity
from moveout.depth.tomography.settings import MAX_DEPTH, MAX_DZ, MAX_ITERATIONS, StartingModel
from moveout_app.widgets import Form, NumberField, label
from moveout_app.workspaces.depth.view_model import DepthViewModel

_STARTS = {
    StartingModel.LINEAR: "v0 + k z",
    StartingModel.POWER: "v0 (1 + a z)^b",
    StartingModel.EXPONENTIAL: "v0 exp(a z)",
    StartingModel.DIX: "Dix, from the picks",
}
SYMBOLS = {"epsilon": "ε", "delta": "δ"}


def crs_page(form: Form) -> None:
    session, v0 = form.session, NumberField(100, 30_000, 50, 0, start=1500)
    form.heading("CRS stack")
    tip = "The velocity near the surface, which turns dips into angles. Off: from the picks."
    form.optional("crs.v0", "v0", tip, v0, length="/s")
    form.optional(
        "crs.aperture",
        "Aperture",
        "To each side. Wider is cleaner, and smears. Off: 0.7 of the Fresnel zone at each time.",
        NumberField(1, 99_999, 25, 0, start=200),
        length="",
    )
    for name, title, field, tip in (
        ("leeway", "Leeway", NumberField(1, 60, 5, 0, " %"),
         "How far from the picks NMO velocities are sought. Less keeps multiples out."),
        ("steepest", "Steepest", NumberField(1, 80, 5, 0, "°"),
         "The largest emergence angle sought. Less keeps steep noise out."),
        ("smoothing", "Smooth", NumberField(0, MAX_SMOOTHING, 1, 0, " CMPs"),
         "The attributes are averaged along events, this far to each side."),
    ):  # fmt: skip
        form.number(f"crs.{name}", title, field, tip)
    form.button("Stack", "Make the CRS stack (Ctrl+T).", DepthViewModel.of(session).stack)
    form.heading("Data points")
    tip = "The least coherence of a point. Lower gives more, and less sure ones."
    _estimated(form, "threshold", "Above", NumberField(0, 1, 0.05, 2, start=0.5), tip)
    tip = "Points are taken on CMPs this far apart."
    _estimated(form, "every", "Every", NumberField(1, 9999, 1, 0, " CMPs", 5), tip)
    tip = "Replaces the automatic points, and keeps those that you added."
    form.button("Find points", tip, DepthViewModel.of(session).find_points)

    def show_v0() -> None:
        if session.state.crs.v0 is None and session.state.picks.cdps:
            v0.show_value(surface_velocity(session.state.picks) / session.unit.metres)

    form.on_change(show_v0)


def model_page(form: Form) -> None:
    form.heading("Show")
    _model_choice(form, "model", "Model", [], "To keep the latest, name it in the Depth menu.")
    _model_choice(form, "other", "Against", [""], "For the Difference view and the misfit curve.")
    form.switch("depth_display.points", "Reflection points", "Each is a dash along its dip.")
    form.switch("depth_display.rays", "Rays", "The normal rays of some of the points.")
    form.heading("Start")
    form.choice("tomography.start", "From", _STARTS, "The model that the inversion starts from.")
    tip = "The vertical velocity at the surface, to which the model is tied."
    _estimated(form, "v0", "v0", NumberField(100, 30_000, 50, 0, start=1800), tip, "/s")
    tip = "How fast the starting velocity grows with depth, at the surface."
    _estimated(form, "gradient", "Gradient", NumberField(-5, 50, 0.1, 2, " /s", 0.6), tip)
    tip = "The exponent b of the power law. Below 1, the gradient fades with depth."
    exponent = form.number("tomography.exponent", "Exponent", NumberField(0.01, 5, 0.1, 2), tip)
    form.on_change(
        lambda: exponent.setEnabled(form.value("tomography.start") == StartingModel.POWER)
    )
    form.heading("Anisotropy")
    _thomsen(form, "epsilon", "About how much faster waves go sideways than down, as a fraction.")
    _thomsen(form, "delta", "The NMO velocity is √(1 + 2δ) times the vertical, so δ sets depths.")
    form.heading("Inversion")
    for name, title, way in (
        ("knot_x", "Knots x", "along the line"),
        ("knot_z", "Knots z", "in depth"),
    ):
        tip = f"The knot spacing {way}. Closer knots allow more detail."
        _estimated(form, name, title, NumberField(1, 99_999, 50, 0, start=500), tip, "")
    tip = "A factor on the usual smoothing. More gives a plainer model that fits less well."
    form.number("tomography.smoothing", "Smoothing", NumberField(0.01, 1000, 0.25, 2, " ×"), tip)
    tip = "At most. It stops sooner once the model has settled."
    form.number("tomography.iterations", "Iterations", NumberField(0, MAX_ITERATIONS, 5, 0), tip)
    tip = "How deep the model and the images go."
    _estimated(form, "zmax", "Depth", NumberField(1, MAX_DEPTH, 100, 0, start=3000), tip, "")
    tip = "The depth step of the images and exports."
    _estimated(form, "dz", "Step", NumberField(0.01, MAX_DZ, 1, 2, start=5), tip, "")
    form.button(
        "Build the model", "Run the tomography (Ctrl+M).", DepthViewModel.of(form.session).build
    )


def _estimated(
    form: Form, name: str, title: str, field: NumberField, tip: str, length: str | None = None
) -> None:
    """While it is off, the field shows what the data give."""
    session, place = form.session, f"tomography.{name}"
    form.optional(place, title, f"{tip} Off: from the data.", field, length=length)

    def update() -> None:
        value = getattr(DepthViewModel.of(session).estimated_settings.value, name, None)
        if form.value(place) is None and value is not None:
            field.show_value(value / (1 if length is None else session.unit.metres))

    DepthViewModel.of(session).estimated_settings.changed.connect(update)
    form.on_change(update)


def _thomsen(form: Form, name: str, tip: str) -> None:
    place, symbol = f"tomography.{name}", SYMBOLS[name]
    field, source = NumberField(*LIMITS[name], 0.01, 3), label(role="faint", wrap=True)
    field.valueChanged.connect(lambda value: form.set_value(place, symbol, Thomsen.constant(value)))
    form.row(label(symbol), f"{tip} The Depth menu loads a table or a section.", place, field)
    form.wide(source)

    def update() -> None:
        given: Thomsen = form.value(place)
        field.show_value(given.mean)
        source.setText(f"The mean of {given.source}. Type over it for a constant.")
        source.setVisible(bool(given.source))

    form.on_change(update)


def _model_choice(form: Form, name: str, title: str, first: list[str], tip: str) -> None:
    place, field = f"depth_display.{name}", QComboBox(placeholderText="None yet")
    field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    field.activated.connect(lambda: form.set_value(place, title, field.currentData()))
    field.activated.connect(field.clearFocus)
    form.row(label(title), tip, place, field)

    def update() -> None:
        field.clear()
        for model in (*first, *form.session.state.models):
            field.addItem(model or "None", model)
        field.setCurrentIndex(field.findData(form.value(place)))

    form.on_change(update)
