"""The side panel's page for deblending, and the menu item that runs it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from moveout.deblending.settings import MAX_ITERATIONS, MAX_MEDIAN_TRACES, GatherSort, Separator
from moveout_app.shell import ProjectPage
from moveout_app.widgets import Form, MenuItems, NumberField, action, choose_output, label
from moveout_app.workspaces.deblend.view_model import DeblendViewModel

_METHODS = {
    Separator.SPARSE: (
        "Sparse inversion",
        "Takes any records. The best where shots are far apart.",
    ),
    Separator.DIRECT: ("Direct inversion", "Takes grouped records of closely spaced shots."),
    Separator.MEDIAN: ("Vector median", "Takes any records. Quick, and smooths detail."),
    Separator.PSEUDO: ("Pseudo", "Only undoes the delays: the other shots stay as bursts."),
}
_USED_BY = {
    "velocity": (Separator.DIRECT, Separator.MEDIAN),
    "iterations": (Separator.SPARSE,),
    "traces": (Separator.MEDIAN,),
}


def deblend_page(form: Form) -> None:
    session, about = form.session, label(role="faint", wrap=True)
    form.heading("Show")
    orders = {GatherSort.RECEIVER: "Receiver", GatherSort.SHOT: "Shot", GatherSort.CMP: "CMP"}
    form.choice("deblending.order", "Gather", orders, "The one nearest the current CMP is shown.")
    form.heading("Separation")
    names = {method: name for method, (name, _) in _METHODS.items()}
    form.choice("deblending.method", "Method", names, "The gather on show is previewed at once.")
    form.wide(about)
    form.velocity(
        "deblending.velocity", "Slowest", 100, 0, "The slowest apparent velocity that is kept."
    )
    form.number(
        "deblending.iterations",
        "Iterations",
        NumberField(2, MAX_ITERATIONS, 10, 0),
        "More separate better, and cost in proportion.",
    )
    form.number(
        "deblending.traces",
        "Median of",
        NumberField(3, MAX_MEDIAN_TRACES, 2, 0, " traces"),
        "More reject more bursts, and smooth more.",
    )
    tip = "Writes the shots to a file, and makes that the project's survey."
    form.button("Deblend the line…", tip, DeblendViewModel.of(session).run_requested.emit)

    def update() -> None:
        method = form.value("deblending.method")
        form.setEnabled(session.state.records is not None)
        about.setText(_METHODS[method][1])
        for name, methods in _USED_BY.items():
            if field := form.findChild(QWidget, f"deblending.{name}"):
                field.setEnabled(method in methods)

    form.on_change(update)


def deblend_items(page: ProjectPage) -> MenuItems:
    session, view_model = page.session, DeblendViewModel.of(page.session)

    def choose() -> None:
        assert session.state.records
        page.dock_area.switch_to("Deblend")
        name = f"{session.state.records.path.stem}_{session.state.deblending.method}"
        run = partial(view_model.run, inputs=session.inputs)
        choose_output(page, "Write the deblended shots", {".sgy": "SEG-Y"}, name, run)

    view_model.run_requested.connect(choose)
    item = action(page, "Deblend the line…", choose)
    item.setEnabled(session.state.records is not None)
    return [None, item]
