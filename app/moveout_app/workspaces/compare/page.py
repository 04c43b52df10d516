"""The side panel's page of what is compared, and the menu's items."""

from collections.abc import Callable, Mapping

from moveout.display.comparison_settings import DEMO, MODEL, PICK_SET
from moveout.workflows.comparison import Comparison, compare_velocities, side_choices
from moveout_app.shell import ProjectPage
from moveout_app.widgets import ChoiceField, Form, MenuItems, action, label
from moveout_app.workspaces.compare.view_model import CompareViewModel

_SIDE = "A measure with its own automatic picks, a pick set, or a depth model."
_TRUTH = "The pick set that true errors are measured from. With none, they are from the first side."


def compare_page(form: Form) -> None:
    session = form.session

    def sides() -> dict[str, str]:
        kinds = {PICK_SET: "Picks: ", MODEL: "Model: "}
        return {
            key: next((kinds[kind] for kind in kinds if key.startswith(kind)), "") + name
            for key, name in side_choices(session.line).items()
        }

    def truths() -> dict[str, str]:
        named = side_choices(session.line).items()
        picked = {key: name for key, name in named if key.startswith((PICK_SET, DEMO))}
        return {"": "Not known", **picked}

    def of_velocities() -> bool:
        return not session.state.comparison.first.startswith(MODEL)

    tip = "Gives each side its own picks, field, image and uncertainty (Ctrl+K)."
    form.button("Compare", tip, CompareViewModel.of(session).compare)
    form.add("comparison", "section", "stacked")
    for side in ("first", "second"):
        form.wide(label(f"{side.capitalize()} side", "heading"))
        _add_choice(form, side, "Take", _SIDE, sides)
        form.add("comparison", f"{side}_keep", f"{side}_offset")
        for name in ("keep", "offset"):
            form.enable_when(f"comparison.{side}_{name}", of_velocities)
    form.enable_when("comparison.stacked", of_velocities)
    form.wide(label("Errors", "heading"))
    _add_choice(form, "truth", "Truth", _TRUTH, truths)
    form.fold()
    form.add("comparison")


def compare_items(page: ProjectPage) -> MenuItems:
    def compare() -> None:
        page.dock_area.switch_to("Compare")
        CompareViewModel.of(page.session).compare()

    def export() -> None:
        page.export_folder(Comparison, compare_velocities)

    return [
        None,
        action(page, "Compare the two sides", compare, "Ctrl+K"),
        action(page, "Export the comparison…", export),
    ]


def _add_choice(
    form: Form, name: str, title: str, tip: str, choices: Callable[[], Mapping[str, str]]
) -> None:
    """Its choices follow the project's pick sets and models."""
    field, key = ChoiceField({}), f"comparison.{name}"
    field.setPlaceholderText("Choose")
    field.activated.connect(lambda: form.set_value(key, title, field.value))
    form.row(label(title), tip, key, field)
    form.on_change(lambda: field.set_choices(choices()))
    form.on_change(lambda: field.show_value(form.value(key)))
