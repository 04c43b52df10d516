"""Flags, from the declarations of the settings."""

from argparse import ArgumentParser
from collections.abc import Iterable
from typing import Any

from moveout.settings import Setting, Settings

_TITLES = {"ReadOptions": "for files that do not say, or say wrongly"}


def add_options(parser: ArgumentParser, groups: Iterable[type[Settings]]) -> None:
    """Where two groups have an option of one name, the first describes it and both are given it."""
    seen: set[str] = set()
    for group in groups:
        title = _TITLES.get(group.__name__)
        part = parser.add_argument_group(title) if title else parser
        for name, declared in group.options().items():
            if name not in seen:
                seen.add(name)
                about = declared.explanation.replace("%", "%%")
                part.add_argument(f"--{name.replace('_', '-')}", help=about, **_form(declared))


def _form(declared: Setting) -> dict[str, Any]:
    if declared.kind is bool:
        return {"action": "store_true", "default": None}
    if declared.choices:
        return {"choices": list(map(str, declared.choices))}
    if declared.bare:
        return {"nargs": "?", "const": "on", "metavar": declared.unit.metavar}
    return {
        "action": "append" if declared.default == () else "store",
        "type": declared.kind if declared.kind in (int, float) else str,
        "metavar": declared.unit.metavar,
    }
