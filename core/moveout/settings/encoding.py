"""Settings as JSON, to store them and to make cache keys. A missing field takes its default.

A class that is more than its fields gives `to_plain()`, and `from_plain(value)` to undo that.
"""

import hashlib
import json
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

Stored = TypeVar("Stored")

_hints = cache(get_type_hints)  # A table has thousands of rows of one kind.


def to_json(value: Any) -> str:
    return json.dumps(value, default=_plain)


def from_json(kind: type[Stored], text: str) -> Stored:
    restored: Stored = restore(kind, json.loads(text))
    return restored


def cache_key(*inputs: Any) -> str:
    """A digest of all that a result depends on."""
    # 2.0 and 2 are one value, and a project may give back either.
    plain = json.loads(to_json(inputs), parse_int=float)
    return hashlib.sha256(json.dumps(plain).encode()).hexdigest()[:24]


def plain_fields(value: Any) -> dict[str, Any]:
    return {each.name: getattr(value, each.name) for each in fields(value)}


def restore_fields(kind: Any, values: dict[str, Any]) -> Any:
    hints = _hints(kind)
    return kind(**{name: restore(hints[name], value) for name, value in values.items()})


def restore(hint: Any, value: Any) -> Any:
    """What JSON gave, as the type `hint`."""
    if value is None:
        return None
    if type(None) in get_args(hint):
        hint = get_args(hint)[0]
    if hasattr(hint, "from_plain"):
        return hint.from_plain(value)
    if is_dataclass(hint):
        return restore_fields(hint, value)
    if isinstance(value, list):
        item = get_args(hint)[0] if get_args(hint)[-1:] == (...,) else None
        return (get_origin(hint) or tuple)(restore(item, each) for each in value)
    return hint(value) if isinstance(hint, type) and issubclass(hint, Enum) else value


def _plain(value: Any) -> Any:
    if hasattr(value, "to_plain"):
        return value.to_plain()
    return sorted(value) if isinstance(value, frozenset) else plain_fields(value)
