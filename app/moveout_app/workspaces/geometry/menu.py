"""The items on geometry in the Prepare menu, and the notice of shots that look wrong."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from moveout.runtime import counted
from moveout.workflows.geometry import assign_geometry
from moveout_app.shell import ProjectPage, RecordsDialog
from moveout_app.widgets import Answers, MenuItems, action, enable_when
from moveout_app.workspaces.geometry.view_model import GeometryTool, GeometryViewModel

_TOPIC = "shots"


def geometry_items(page: ProjectPage) -> MenuItems:
    session = page.session
    model = GeometryViewModel.of(session)

    def in_workspace(run: Callable[[], None]) -> None:
        if not model.panes.any_visible:
            page.dock_area.switch_to("Geometry")
        run()

    def assign() -> None:
        survey = session.survey
        options = replace(survey.options, geometry=model.geometry)
        chosen = partial(model.apply, "assign the geometry")
        RecordsDialog(page.window(), survey.path, options, {}, chosen, survey).open()

    visit = partial(in_workspace, model.visit_flagged)
    mend_all = action(page, "Mend all flagged shots", partial(model.mend, True))
    enable_when(model.changed, lambda: model.flags, mend_all)
    _announce_flags(page, model, visit)
    return [
        action(page, "Assign geometry…", assign),
        None,
        action(page, "Previous shot", lambda: model.select(model.shot - 1), "<"),
        action(page, "Next shot", lambda: model.select(model.shot + 1), ">"),
        action(page, "Next flagged shot", visit, "F"),
        mend_all,
        None,
        action(
            page,
            "Redraw the line",
            partial(in_workspace, partial(session.set_tool, GeometryTool.REDRAW)),
        ),
        None,
        action(
            page, "Export the shots as one SEG-Y…", partial(page.export, "line", assign_geometry)
        ),
        None,
    ]


def _announce_flags(page: ProjectPage, model: GeometryViewModel, visit: Callable[[], None]) -> None:
    """Shot records are checked unasked, since nobody has processed them before."""
    said = [0]

    def update() -> None:
        if not model.findings or (count := len({flag.shot for flag in model.flags})) == said[0]:
            return
        said[0] = count
        page.notices.remove(_TOPIC)
        if count:
            text = (
                "The first breaks show a wrong station, a reversed spread or a wrong trigger in "
                f"{counted(count, 'shot')}. Velocities there may be wrong until that is mended."
            )
            answers: Answers = {"Show": visit, "Mend all": partial(model.mend, True)}
            page.notices.add_dismissible(_TOPIC, text, answers)

    model.found.changed.connect(update)
    if page.session.survey.options.geometry:
        model.watch()
