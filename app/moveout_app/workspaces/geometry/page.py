"""The side panel's page of geometry: this shot's mends, the bins, and what the panes show."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from moveout.geometry.mending import distance_moved
from moveout.settings import ANY_NUMBER, Setting
from moveout.settings.geometry import LineGeometry
from moveout.settings.units import METRES, METRES_PER_SECOND, SHORT_TIME
from moveout_app.widgets import Form, SettingEditor, label
from moveout_app.workspaces.geometry.view_model import GeometryTool, GeometryViewModel

_MOVE = Setting(
    "", METRES, ANY_NUMBER, label="Move source", help="How far up the line it really was."
)
_SHIFT = Setting(
    "", SHORT_TIME, (-60, 60), label="Shift", help="How much later to put it, for a late trigger."
)
_VELOCITY = Setting(
    "", METRES_PER_SECOND, label="First breaks", help="That of the pink line on each shot."
)
_COLOUR = Setting(
    "", choices={False: "Fold", True: "Elevation"}, label="Map colour", help="What the map shows."
)
_SWITCHES = {
    "reversed": ("Spread reversed", "Gives each channel the place of its opposite."),
    "negated": ("Polarity reversed", "Negates its samples, as for a source wired backwards."),
    "left_out": ("Leave out", "Takes it out of the gathers and the stack."),
}


def geometry_page(form: Form) -> None:
    model = GeometryViewModel.of(form.session)
    model.changed.connect(form.update_if_visible)
    _add_shot(form, model)
    _add_bins(form, model)
    form.heading("Panes")
    _add(
        form,
        "velocity",
        _VELOCITY,
        lambda: model.break_line[1],
        lambda v: model.set_view(velocity=v),
    )
    _add(
        form,
        "colour",
        _COLOUR,
        lambda: model.by_elevation,
        lambda v: model.set_view(by_elevation=v),
    )
    form.note(lambda: model.message)


def _add_shot(form: Form, model: GeometryViewModel) -> None:
    survey = form.session.survey

    def moved() -> float:
        return distance_moved(form.session.survey, model.shot) if model.edit.source else 0.0

    form.wide(title := label(role="heading"))
    form.on_change(
        lambda: title.setText(model.plan.placed.records.name(model.shot) if model.plan else "Shot")
    )
    # One step is one receiver interval, and one sample.
    step = 2 * (survey.cdp_spacing or 0.5) / form.session.unit.metres
    _add(form, "move", _MOVE, moved, model.move_source, step=round(step, 2), decimals=2)
    _add(
        form,
        "shift",
        _SHIFT,
        lambda: model.edit.shift,
        lambda value: model.edit_shot("shift a shot", shift=value),
        step=1000 * survey.time.step,
        decimals=2,
    )
    for name, (text, tip) in _SWITCHES.items():
        form.wide(_switch(form, model, name, text, tip))


def _switch(form: Form, model: GeometryViewModel, name: str, text: str, tip: str) -> QWidget:
    box = QCheckBox(text)
    box.setObjectName(f"geometry.{name}")
    box.setToolTip(tip)
    box.clicked.connect(lambda on: model.edit_shot(f"change “{text}”", **{name: on}))
    form.on_change(lambda: None if model.busy else box.setChecked(getattr(model.edit, name)))
    form.enable_widget_when(box, lambda: bool(model.plan))
    return box


def _add_bins(form: Form, model: GeometryViewModel) -> None:
    declared, session = LineGeometry.declared(), form.session
    form.heading("Line")
    _add(
        form,
        "repeats",
        declared["repeats"],
        lambda: model.geometry.repeats,
        lambda value: model.set_line("change “Repeats”", repeats=value),
    )
    spacing = session.survey.cdp_spacing or 1
    _add(
        form,
        "bin_size",
        declared["bin_size"],
        lambda: model.geometry.bin_size or session.survey.cdp_spacing or 0,
        lambda value: model.set_line("change “Bin size”", bin_size=value, first_bin=None),
        step=round(spacing / session.unit.metres, 3),
    )
    limit = declared["crossline_limit"]
    _add(
        form,
        "crossline_limit",
        replace(limit, limits=(0, 1e5), help=f"{limit.help} Zero sets no limit."),
        lambda: model.geometry.crossline_limit or 0,
        lambda value: model.set_line("change “Crossline limit”", crossline_limit=value or None),
        step=round(spacing / session.unit.metres, 3),
    )
    buttons = [
        form.button(
            "Redraw the line",
            "Shows the points of the bins' line on the map, to drag. Picks keep their places.",
            lambda: session.set_tool(GeometryTool.REDRAW),
        ),
        form.button(
            "Fit the line again",
            "Bins along a smooth line through the midpoints. Picks keep their places.",
            lambda: model.redraw_line(None),
        ),
    ]
    for button in buttons:
        form.enable_widget_when(button, lambda: bool(model.plan))


def _add(
    form: Form,
    name: str,
    setting: Setting,
    value: Callable[[], Any],
    store: Callable[[Any], None],
    **changes: Any,
) -> None:
    """Its field keeps what was typed for as long as that is being worked out."""
    model, key = GeometryViewModel.of(form.session), f"geometry.{name}"
    setting = replace(setting, **changes) if changes else form.session.scale.suited(setting)
    editor = form.editors[key] = SettingEditor(setting, lambda: store(editor.value))
    editor.label = label(setting.label)
    form.row(editor.label, editor.help, key, editor.widget)
    form.on_change(lambda: None if model.busy else editor.show_value(value(), form.session.unit))
    form.enable_widget_when(editor.widget, lambda: bool(model.plan))
