"""The side panel's page of steps: the gather on show, the list, and the chosen step's settings."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from moveout.errors import InputError
from moveout.geometry.sorts import SORT_LABELS
from moveout.geometry.surface import mean_elevation
from moveout.preprocess import STEPS, Demultiple, Kill, Statics, Step
from moveout.workflows.setting_up import set_up_statics
from moveout_app.text import without_advice
from moveout_app.widgets import ChoiceField, Form, NumberField
from moveout_app.workspaces.prepare.step_list import StepList
from moveout_app.workspaces.prepare.view_model import PrepareViewModel


def steps_page(form: Form) -> None:
    model = PrepareViewModel.of(form.session)
    model.changed.connect(form.update_if_visible)
    steps = StepList(model)
    form.wide(_gather_row(form, model, steps))
    form.wide(steps)
    for kind in (None, *STEPS.values()):
        part = Form(form.session, margin=0)
        part.rejected.connect(form.rejected)
        model.changed.connect(part.update_if_visible)
        if kind:
            _add_settings(part, model, kind)
        else:
            _add_general(part, model)
        form.wide(part)
        form.on_change(partial(_show_if_chosen, part, model, kind))
    form.note(lambda: model.message)


def _show_if_chosen(part: Form, model: PrepareViewModel, kind: type[Step] | None) -> None:
    part.setVisible(model.kind is kind)


def _gather_row(form: Form, model: PrepareViewModel, steps: StepList) -> QWidget:
    sort, number = ChoiceField(SORT_LABELS), NumberField(1, 1, 1, 0)
    sort.setObjectName("prepare.sort")
    sort.setToolTip("The kind of gather that is shown.")
    number.setObjectName("prepare.number")
    number.setToolTip(
        "Which gather along the line. Comma and full stop step through them. It has no unit."
    )

    def choose_sort() -> None:
        try:
            model.set_sort(sort.value)
        except InputError as error:
            form.rejected.emit(without_advice(error.cause))
            show()

    def show() -> None:
        sort.show_value(model.sort)
        number.blockSignals(True)
        number.setMaximum(model.count)
        number.blockSignals(False)
        number.show_value(model.number + 1)

    sort.activated.connect(lambda: choose_sort())
    number.valueChanged.connect(lambda value: model.go_to(int(value) - 1))
    form.on_change(show)
    row = QHBoxLayout(widget := QWidget())
    row.setContentsMargins(0, 4, 0, 0)
    row.setSpacing(3)
    row.addWidget(sort, 3)
    row.addWidget(number, 2)
    for by, arrow, word in (
        (-1, Qt.ArrowType.UpArrow, "earlier"),
        (1, Qt.ArrowType.DownArrow, "later"),
    ):
        button = QToolButton(arrowType=arrow)
        button.setObjectName(f"prepare.{word}")
        button.setToolTip(f"Run the chosen step {word}.")
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(partial(steps.move_selected, by))
        form.enable_widget_when(button, lambda: bool(model.kind and model.steps.find(model.kind)))
        row.addWidget(button)
    return widget


def _add_general(form: Form, model: PrepareViewModel) -> None:
    tip = "Finds bad traces, ground roll, first breaks and statics, and sets the gain and band."
    form.button("Choose from the data", tip, model.choose_all)
    form.add("preprocessing", "Outputs")
    form.show_estimate("preprocessing.datum", lambda: mean_elevation(form.session.survey))


def _add_settings(form: Form, model: PrepareViewModel, kind: type[Step]) -> None:
    form.add_step_settings(kind)
    if kind is Statics:
        tip = "Takes statics from the headers or the elevations, and finds residual statics {}."
        form.button(
            "Find statics", tip.format("by turns with velocity"), partial(model.estimate, kind)
        )
        form.button(
            "Find them with my picks", tip.format("for the picks"), partial(_with_picks, model)
        )
    elif kind is Kill:
        form.button("Find bad traces", "Marks them, and kills none yet.", model.find_bad_traces)
        buttons = [
            form.button(
                "Show the next", "Goes to the next gather that has any.", model.visit_proposed
            ),
            form.button("Kill them", "Kills all the traces that are marked.", model.kill_proposed),
        ]
        for button in buttons:
            form.enable_widget_when(button, lambda: bool(model.proposed))
    elif kind is Demultiple:
        tip = "It keeps the velocities that it was set up with, until this is pressed."
        form.button("Use the present picks", tip, partial(model.estimate, kind))
    elif kind.words:
        form.button(
            "Set from the data", "Looks at a sample of the line.", partial(model.estimate, kind)
        )


def _with_picks(model: PrepareViewModel) -> None:
    model.run(
        "Finding statics",
        "find statics",
        partial(set_up_statics, model.document.line, "auto", True),
    )
