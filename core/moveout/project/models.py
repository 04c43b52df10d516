"""Keep, name and drop the depth models of a project."""

from dataclasses import replace

from moveout.picking.pick_set import checked_name
from moveout.project.contents import Contents
from moveout.tomography.solution import Solution

LATEST = "Latest"
"""The model that the next run replaces."""


def with_model(contents: Contents, solution: Solution) -> Contents:
    view = replace(contents.depth_view, model=LATEST)
    return replace(contents, models={**contents.models, LATEST: solution}, depth_view=view)


def with_model_named(contents: Contents, name: str) -> Contents:
    """The model on show takes that name, and the next is compared with it."""
    models = dict(contents.models)
    solution = models.pop(contents.depth_view.model)
    name = checked_name(name, [*models, LATEST], "model")
    other = contents.depth_view.other if contents.depth_view.other in models else name
    view = replace(contents.depth_view, model=name, other=other)
    return replace(contents, models={**models, name: solution}, depth_view=view)


def without_model(contents: Contents) -> Contents:
    """Less the model on show."""
    view = contents.depth_view
    models = {name: each for name, each in contents.models.items() if name != view.model}
    other = view.other if view.other in models else ""
    view = replace(view, model=next(reversed(models), ""), other=other)
    return replace(contents, models=models, depth_view=view)
