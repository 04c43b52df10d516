"""The side panel's pages for migration and its uncertainty."""

from contextlib import suppress
from functools import partial
from typing import Any

from moveout.errors import InputError
from moveout_app.widgets import Form
from moveout_app.workspaces.image.view_model import MigrationAnalysis


def migration_page(form: Form) -> None:
    analysis = MigrationAnalysis.of(form.session)

    def planned(name: str) -> Any:
        with suppress(InputError):
            return getattr(analysis.plan, name)

    form.button("Migrate", "Builds the cubes of stack and spectra (Ctrl+R).", analysis.migrate)
    form.note(lambda: analysis.cost)
    form.add("migration", "vmin", "vmax", "dv")
    tip = "Sets all of the migration's parameters from the stacking picks and scan."
    form.button("Suit the stacking picks", tip, analysis.match_stacking)
    form.fold()
    form.add("migration", skip=["Uncertainty", "SVD weight"])
    for name in ("earliest", "aperture"):
        form.show_estimate(f"migration.{name}", partial(planned, name))


def maps_page(form: Form) -> None:
    def is_mapped(axis: str) -> bool:
        return form.session.state.uncertainty_display.quantity.endswith(axis)

    form.add("uncertainty_display", "Uncertainty")
    form.add("migration", "Uncertainty")
    form.add("uncertainty_display", "Vectors")
    form.fold()
    form.add("uncertainty_display")
    for axis in "vtx":
        form.enable_when(f"uncertainty_display.limit_{axis}", partial(is_mapped, axis))
    form.add("migration", "svd_weight")
    form.add("migration", "svd_threshold")
    form.add("migration", "SVD weight")
