"""Collect what each module of a package offers, so that adding one takes one line."""

from importlib import import_module
from typing import Any


def collect(package: str, attribute: str, *modules: str) -> dict[str, Any]:
    """The `attribute` of each of these modules, by the module's name and in this order."""
    return {name: getattr(import_module(f"{package}.{name}"), attribute) for name in modules}
