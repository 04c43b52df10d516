"""The decorator that makes a function a workflow."""

import difflib
import inspect
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from os import PathLike
from typing import Any, TypeVar

from moveout.runtime import Progress
from moveout.runtime.messages import progress_bar
from moveout.settings import Settings

Outcome = TypeVar("Outcome")
FilePath = str | PathLike[str]
FilePaths = FilePath | Iterable[FilePath]
"""A file, or a folder or list of files that make one line."""

OPTION_GROUPS: dict[str, Sequence[type[Settings]]] = {}
"""The settings that each workflow takes as `**options`, by the function's name."""


def workflow(
    label: str, *groups: type[Settings]
) -> Callable[[Callable[..., Outcome]], Callable[..., Outcome]]:
    """The function takes the settings of `groups` as `**options`, and a `progress` callback.

    Its callers may give `progress=True`, for a bar with this `label`. A callback is told the
    fraction done, and may raise to cancel. An option of None counts as not given.
    """

    def decorate(function: Callable[..., Outcome]) -> Callable[..., Outcome]:
        name, OPTION_GROUPS[function.__name__] = function.__name__, groups
        options = {key: each for group in groups[::-1] for key, each in group.options().items()}
        known = {*options, *inspect.signature(function).parameters}

        @wraps(function)
        def run(*arguments: Any, progress: Progress | bool = False, **keywords: Any) -> Outcome:
            for unknown in keywords.keys() - known:
                close = "".join(
                    f" Try {n!r}." for n in difflib.get_close_matches(unknown, known, 1)
                )
                raise TypeError(f"{name}() has no option {unknown!r}.{close}")
            given = {k: v for k, v in keywords.items() if v is not None or k not in options}
            with progress_bar(progress, label) as report:
                return function(*arguments, progress=report, **given)

        listed = (f"    {key}: {each.explanation}" for key, each in sorted(options.items()))
        run.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Options:", *listed])
        return run

    return decorate
