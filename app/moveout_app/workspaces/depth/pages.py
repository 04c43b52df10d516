"""The side panel's pages for the CRS stack and the depth model."""

from functools import partial
from operator import attrgetter
from typing import Any, cast

from PySide6.QtWidgets import QComboBox, QSizePolicy

from moveout.data import Thomsen
from moveout.depth.crs.settings import surface_velocity
from moveout.depth.tomography.settings import StartingModel, TomographySettings
from moveout_app.widgets import Form, NumberField, label
from moveout_app.workspaces.depth.view_model import DepthViewModel


def crs_page(form: Form) -> None:
    session, view_model = form.session, DepthViewModel.of(form.session)

    def v0() -> float | None:
        return surface_velocity(session.state.picks) if session.state.picks.cdps else None

    form.add("crs")
    form.show_estimate("crs.v0", v0)
    form.button("Stack", "Make the CRS stack (Ctrl+T).", view_model.stack)
    form.add("tomography", "Data points")
    _show_estimates(form)
    tip = "Replaces the automatic points, and keeps those that you added."
    form.button("Find points", tip, view_model.find_points)


def model_page(form: Form) -> None:
    def source_of(name: str) -> str:
        source = form.value(f"tomography.{name}").source
        return f"The mean of {source}. Type over it for a constant." if source else ""

    form.heading("Show")
    _model_choice(form, "model", "Model", [], "To keep the latest, name it in the Depth menu.")
    _model_choice(form, "other", "Against", [""], "For the Difference view and the misfit curve.")
    form.add("depth_display")
    form.add("tomography", "Start")
    power_law = StartingModel.POWER
    form.enable_when("tomography.exponent", lambda: form.value("tomography.start") == power_law)
    form.converters[Thomsen] = attrgetter("mean"), Thomsen.constant
    for name in ("epsilon", "delta"):
        form.add("tomography", name)
        form.editors[f"tomography.{name}"].help += " The Depth menu loads a table or a section."
        form.note(partial(source_of, name))
    form.add("tomography", skip=["Data points"])
    cast(NumberField, form.editors["tomography.smoothing"].widget).setSuffix(" ×")
    _show_estimates(form)
    tip = "Run the tomography (Ctrl+M)."
    form.button("Build the model", tip, DepthViewModel.of(form.session).build)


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
