"""The side panel's page for deblending, and the menu item that runs it."""

from functools import partial
from typing import cast

from moveout.deblending.settings import Separator
from moveout_app.shell import ProjectPage
from moveout_app.widgets import SEGY, Form, MenuItems, NumberField, action, choose_output
from moveout_app.workspaces.deblend.view_model import DeblendViewModel

_METHODS = {
    Separator.SPARSE: "Takes any records. The best where shots are far apart.",
    Separator.DIRECT: "Takes grouped records of closely spaced shots.",
    Separator.MEDIAN: "Takes any records. Quick, and smooths detail.",
    Separator.PSEUDO: "Only undoes the delays: the other shots stay as bursts.",
}
_USED_BY = {
    "velocity": (Separator.DIRECT, Separator.MEDIAN),
    "iterations": (Separator.SPARSE,),
    **dict.fromkeys(("traces", "sort", "norm", "vector_length", "dip_step"), (Separator.MEDIAN,)),
}


def deblend_page(form: Form) -> None:
    view_model = DeblendViewModel.of(form.session)

    def is_used(name: str) -> bool:
        shapes_pulse = name == "velocity" and view_model.panes.showing(view_model.spread)
        return shapes_pulse or form.value("deblending.method") in _USED_BY[name]

    form.add("deblending", "Show")
    form.add("deblending", "method")
    form.note(lambda: _METHODS.get(form.value("deblending.method"), ""))
    form.add("deblending", "Separation", "sort")
    tip = "Writes the shots to a file, and makes that the project's survey."
    form.button("Deblend the line…", tip, view_model.run_requested.emit)
    form.fold()
    form.add("deblending")
    cast(NumberField, form.editors["deblending.traces"].widget).setSuffix(" traces")
    for name in _USED_BY:
        form.enable_when(f"deblending.{name}", partial(is_used, name))
    step = form.editors["deblending.dip_step"].widget
    form.enable_widget_when(
        step, lambda: is_used("dip_step") and form.value("deblending.dip_step") is not None
    )
    view_model.panes.changed.connect(form.update_if_visible)
    form.on_change(lambda: form.setEnabled(form.session.state.records is not None))


def deblend_items(page: ProjectPage) -> MenuItems:
    session, view_model = page.session, DeblendViewModel.of(page.session)

    def choose() -> None:
        assert session.state.records
        page.dock_area.switch_to("Deblend")
        name = f"{session.state.records.path.stem}_{session.state.deblending.method}"
        choose_output(page, "Write the deblended shots", SEGY, name, view_model.run)

    view_model.run_requested.connect(choose)
    item = action(page, "Deblend the line…", choose)
    item.setEnabled(session.state.records is not None)
    return [None, item]
