"""The side panel's page of horizons."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from moveout_app.document import HorizonTool
from moveout_app.widgets import Form
from moveout_app.workspaces.horizons.view_model import HorizonsViewModel


def horizons_page(form: Form) -> None:
    session, editor, model = form.session, form.session.horizons, HorizonsViewModel.of(form.session)
    for changed in (model.changed, session.tool_changed):
        changed.connect(form.update_if_visible)

    def set_boundary(on: bool) -> None:
        if editor.current:
            editor.store("change the boundary", replace(editor.current, boundary=on))

    def has_errors() -> bool:
        return bool(model.view and model.view.conversion.field.has_errors)

    form.heading("Horizons")
    _switch(
        form,
        "Track by clicking",
        "Then a click on the stack or the image follows that reflector (H).",
        lambda: session.tool == HorizonTool.TRACK,
        lambda on: session.set_tool(HorizonTool.TRACK if on else None),
    )
    boundary = _switch(
        form,
        "Velocity may jump here",
        "Makes the current horizon a boundary, and solves the field again.",
        lambda: bool(editor.current and editor.current.boundary),
        set_boundary,
    )
    form.enable_widget_when(boundary, lambda: bool(editor.current))
    form.add("depth_conversion")
    form.enable_when("depth_conversion.untied", lambda: bool(session.state.wells))
    animate = _switch(
        form,
        "Animate realisations",
        "Shows equally likely depths in turn. What stays put is real (R).",
        lambda: model.realisation is not None,
        model.animate,
    )
    form.enable_widget_when(animate, has_errors)
    form.note(lambda: " ".join([*model.view.cautions, _datum(form)]) if model.view else "")


def _datum(form: Form) -> str:
    view = HorizonsViewModel.of(form.session).view
    if view and view.conversion.field.datum.startswith("floating"):
        return "Depths are from the floating datum, so hills look like lows. Steps has a flat one."
    return ""


def _switch(
    form: Form, text: str, tip: str, value: Callable[[], bool], store: Callable[[bool], None]
) -> QCheckBox:
    box = QCheckBox(text)
    box.setObjectName(f"horizons.{text.split()[0].lower()}")
    box.setToolTip(tip)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.clicked.connect(store)
    form.on_change(lambda: box.setChecked(value()))
    form.wide(box)
    return box
