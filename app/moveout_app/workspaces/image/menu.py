"""The Image menu."""

from functools import partial

from moveout.errors import InputError
from moveout.workflows.image import TimeImage, time_image
from moveout_app.shell import ProjectPage
from moveout_app.widgets import MenuItems, action, enable_when, show_error
from moveout_app.workspaces.image.report import save_report
from moveout_app.workspaces.image.view_model import MigrationAnalysis


def image_menu(page: ProjectPage) -> MenuItems:
    session = page.session
    analysis = MigrationAnalysis.of(session)

    def migrate() -> None:
        if page.dock_area.workspace.analysis is not MigrationAnalysis:
            page.dock_area.switch_to("Image")
        analysis.migrate()

    def scrub(step: int) -> None:
        if analysis.cubes:
            count = analysis.cubes.plan.velocity.size
            at = count // 2 if analysis.velocity_index is None else analysis.velocity_index + step
            analysis.set_velocity_index(min(max(at, 0), count - 1))

    def switch_vectors() -> None:
        width = not session.state.uncertainty_display.vector_width
        session.document.set_parameters(
            "change the vectors", "uncertainty_display", vector_width=width
        )

    def export() -> None:
        if analysis.cubes is None or analysis.outdated:
            show_error(page, InputError("There is no current image.", "Migrate first (Ctrl+R)."))
        else:
            page.export_folder(TimeImage, partial(time_image, cubes=analysis.cubes))

    def report() -> None:
        page.export_figure("Report", {".pdf": "PDF"}, "uncertainty", partial(save_report, session))

    need_cubes = [
        action(page, "Slower image", partial(scrub, -1), "["),
        action(page, "Faster image", partial(scrub, 1), "]"),
        action(page, "Image along the picks", partial(analysis.set_velocity_index, None), "P"),
        action(page, "Vectors of width, or of error", switch_vectors, "U"),
        action(page, "Export the image and maps…", export),
        action(page, "Uncertainty report…", report),
    ]
    enable_when(analysis.changed, lambda: analysis.cubes, *need_cubes)
    return [
        action(page, "Migrate", migrate, "Ctrl+R"),
        action(page, "Start from the stacking picks", analysis.start_from_stacking),
        action(page, "Suit the parameters to the stacking picks", analysis.match_stacking),
        None,
        *need_cubes,
    ]
