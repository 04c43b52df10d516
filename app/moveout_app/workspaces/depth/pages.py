"""The side panel's pages for the CRS stack and the depth model."""

from functools import partial
from operator import attrgetter
from typing import Any, cast

from PySide6.QtWidgets import QComboBox, QSizePolicy

from moveout.data import Thomsen
from moveout.depth.crs.settings import least_margin, surface_velocity
from moveout.depth.tomography.settings import ERRORS, Fit, StartingModel, TomographySettings
from moveout_app.widgets import Form, NumberField, label
from moveout_app.workspaces.depth.view_model import DepthViewModel


def crs_page(form: Form) -> None:
    session, view_model = form.session, DepthViewModel.of(form.session)

    def v0() -> float | None:
        return surface_velocity(session.state.picks) if session.state.picks.cdps else None

    form.add("crs", "v0", "aperture", "slower")
    form.show_estimate("crs.v0", v0)
    form.show_estimate("crs.slower", lambda: least_margin(session.state.picks))
    form.button("Stack", "Make the CRS stack (Ctrl+T).", view_model.stack)
    form.add("tomography", "Data points")
    _show_estimates(form)
    tip = "Replaces the automatic points, and keeps those that you added."
    form.button("Find points", tip, view_model.find_points)
    form.fold()
    form.add("crs")


def model_page(form: Form) -> None:
    def source_of(name: str) -> str:
        source = form.value(f"tomography.{name}").source
        return f"The mean of {source}. Type over it for a constant." if source else ""

    def model_depth() -> float | None:
        solution = DepthViewModel.of(form.session).solution
        return solution.depth.end if solution else None

    def is_chosen(name: str, value: object) -> bool:
        return bool(form.value(f"tomography.{name}") == value)

    form.heading("Show")
    _model_choice(form, "model", "Model", [], "To keep the latest, name it in the Depth menu.")
    _model_choice(form, "other", "Against", [""], "For the Difference view and the misfit curve.")
    form.add("depth_display", "Show")
    form.add("tomography", "start", "v0")
    form.converters[Thomsen] = attrgetter("mean"), Thomsen.constant
    for name in ("epsilon", "delta"):
        form.add("tomography", name)
        form.editors[f"tomography.{name}"].help += " The Depth menu loads a table or a section."
        form.note(partial(source_of, name))
    form.add("tomography", "smoothing")
    tip = "Run the tomography (Ctrl+M)."
    form.button("Build the model", tip, DepthViewModel.of(form.session).build)
    form.add("depth_display", "measure")
    form.fold()
    form.add("tomography", "Start")
    form.add("tomography", "knot_x", "knot_z", "widening")
    form.add("tomography", skip=["Data points"])
    form.add("depth_display")
    form.show_estimate("depth_display.aperture", model_depth)
    form.enable_when("tomography.exponent", partial(is_chosen, "start", StartingModel.POWER))
    for name in ERRORS:
        form.enable_when(f"tomography.{name}", partial(is_chosen, "fit", Fit.ALL))
    for name in ("smoothing", "widening"):
        cast(NumberField, form.editors[f"tomography.{name}"].widget).setSuffix(" ×")
    _show_estimates(form)


def _show_estimates(form: Form) -> None:
    result = DepthViewModel.of(form.session).estimated_settings

    def estimate(name: str) -> Any:
        return getattr(result.value, name, None)

    for name, setting in TomographySettings.declared().items():
        if setting.optional and f"tomography.{name}" in form.editors:
            form.show_estimate(f"tomography.{name}", partial(estimate, name), result.changed)


def _model_choice(form: Form, name: str, title: str, first: list[str], tip: str) -> None:
    key, field = f"depth_display.{name}", QComboBox(placeholderText="None yet")
    field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    field.activated.connect(lambda: form.set_value(key, title, field.currentData()))
    field.activated.connect(field.clearFocus)
    form.row(label(title), tip, key, field)

    def update() -> None:
        field.clear()
        for model in (*first, *form.session.state.models):
            field.addItem(model or "None", model)
        field.setCurrentIndex(field.findData(form.value(key)))

    form.on_change(update)
