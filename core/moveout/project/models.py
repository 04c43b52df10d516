"""Keep, name and drop the depth models of a project."""

from dataclasses import replace

from moveout.data.pick_set import checked_name
from moveout.depth.tomography.solution import TomographyResult
from moveout.project.state import ProjectState

LATEST = "Latest"
"""The model that the next run replaces."""


def with_model(state: ProjectState, solution: TomographyResult) -> ProjectState:
    view = replace(state.depth_display, model=LATEST)
    return replace(state, models={**state.models, LATEST: solution}, depth_display=view)


def with_model_named(state: ProjectState, name: str) -> ProjectState:
    """The model on show takes that name, and the next is compared with it."""
    models = dict(state.models)
    solution = models.pop(state.depth_display.model)
    name = checked_name(name, [*models, LATEST], "model")
    other = state.depth_display.other if state.depth_display.other in models else name
    view = replace(state.depth_display, model=name, other=other)
    return replace(state, models={**models, name: solution}, depth_display=view)


def without_model(state: ProjectState) -> ProjectState:
    """Less the model on show."""
    view = state.depth_display
    models = {name: each for name, each in state.models.items() if name != view.model}
    other = view.other if view.other in models else ""
    view = replace(view, model=next(reversed(models), ""), other=other)
    return replace(state, models=models, depth_display=view)
