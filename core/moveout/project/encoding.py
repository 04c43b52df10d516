"""Settings as JSON. A field that an older project lacks takes its default."""

import dataclasses
import json
import types
import typing
from enum import Enum
from typing import Any, TypeVar

Settings = TypeVar("Settings")


def to_json(settings: Any) -> str:
    return json.dumps(dataclasses.asdict(settings))


def from_json(kind: type[Settings], text: str) -> Settings:
    return _built(kind, json.loads(text))


def _built(kind: type[Settings], values: dict[str, Any]) -> Settings:
    hints = typing.get_type_hints(kind)
    return kind(**{name: _restore(hints[name], value) for name, value in values.items()})


def _restore(hint: Any, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, list):
        return tuple(tuple(each) if isinstance(each, list) else each for each in value)
    if isinstance(hint, types.UnionType):
        hint = typing.get_args(hint)[0]
    if isinstance(value, dict):
        return _built(hint, value)
    return hint(value) if issubclass(hint, Enum) else value
