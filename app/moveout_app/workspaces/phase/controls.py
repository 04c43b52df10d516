"""The Phase menu, and the side panel's page for residual phase."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSlider

from moveout.phase.settings import Estimator
from moveout.runtime import Progress
from moveout.workflows.line import Line
from moveout.workflows.phase import correct_phase
from moveout.workflows.results import Section
from moveout_app.shell import ProjectPage
from moveout_app.widgets import Form, MenuItems, action, check_when, toggle_action
from moveout_app.workspaces.phase.view_model import PhaseViewModel


def phase_menu(page: ProjectPage) -> MenuItems:
    session, document = page.session, page.session.document

    def set_applied(applied: bool) -> None:
        document.set_parameters("apply the phase correction", "phase", applied=applied)

    def delete_picks() -> None:
        document.set_parameters("delete the phase picks", "phase", picks=())

    def export(title: str, part: str = "") -> QAction:
        def make(line: Line, progress: Progress) -> Section:
            corrected = correct_phase(line, progress=progress)
            return getattr(corrected, part) if part else corrected

        return action(page, f"Export the {title}…", partial(page.export, title.split()[0], make))

    apply = toggle_action(page, "Apply to stack and image", set_applied)
    apply.setVisible(not session.survey.options.section)
    check_when(document.changed, lambda: session.state.phase.applied, apply)
    return [
        toggle_action(page, "Flip After to before", PhaseViewModel.of(session).set_flipped, "B"),
        apply,
        action(page, "Delete all phase picks", delete_picks),
        None,
        export("corrected section"),
        export("phase", "degrees"),
        export("confidence", "confidence"),
        export("estimate alone", "estimated"),
    ]


def phase_page(form: Form) -> None:
    result = PhaseViewModel.of(form.session).result
    skip = ["from_image", "applied"] if form.session.survey.options.section else []

    def smoothing(name: str) -> float | None:
        current = None if result.pending else result.value
        return getattr(current.corrected.estimate, name) if current else None

    form.add("phase", "from_image", skip=skip)
    form.add("phase", "estimator", "smooth_seconds", "smooth_cmps", "show_untrusted")
    for name in ("seconds", "cmps"):
        form.show_estimate(f"phase.smooth_{name}", partial(smoothing, name), result.changed)
    form.add("phase", "rotation")
    _add_rotation_slider(form)
    form.add("phase", "reversed_polarity", "applied", skip=skip)
    form.fold()
    form.add("phase", "Estimate", skip=skip)
    form.add("phase", skip=skip)
    form.enable_when("phase.differences", lambda: form.value("phase.estimator").solves)
    form.enable_when(
        "phase.smooth_ratio", lambda: form.value("phase.estimator") == Estimator.TWO_SYSTEM
    )


def _add_rotation_slider(form: Form) -> None:
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setRange(-90, 90)
    slider.setToolTip(form.editors["phase.rotation"].widget.toolTip())
    slider.setObjectName("phase.slider")
    slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    slider.valueChanged.connect(partial(form.set_value, "phase.rotation", "Rotate"))

    def update() -> None:
        with QSignalBlocker(slider):
            slider.setValue(round(form.value("phase.rotation")))

    form.on_change(update)
    form.wide(slider)
