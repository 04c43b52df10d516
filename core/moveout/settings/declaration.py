"""A setting is declared once, as a field of a frozen dataclass whose docstring is its help.

    window: float = setting("window", SECONDS, limits=(0.01, 1), default=0.04)

Its check, flag, Python keyword, form row, stored form, cache key and words in a text header all
follow from that declaration.
"""

import ast
import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache
from itertools import pairwise
from numbers import Real
from pathlib import Path
from typing import Any, Self, get_args, get_type_hints

from moveout.errors import InputError, require_positive, require_within
from moveout.settings.units import CMPS, NUMBER, Unit

NOT_NEGATIVE = (0, math.inf)
ANY_NUMBER = (-math.inf, math.inf)


@dataclass(frozen=True)
class Setting:
    """What is known of one setting. `Settings.declared` fills in what follows from its field."""

    noun: str
    """Names it in a sentence, as "lowest velocity" does."""
    unit: Unit = NUMBER
    limits: tuple[float, float] | None = None
    """Without them, a number must be above zero."""
    choices: Mapping[Any, str] | None = None
    """The values allowed, with their labels."""
    label: str = ""
    """For the form, where the noun is too long."""
    heading: str = ""
    """Of its part of the form. It holds for the settings that follow, until the next."""
    option: str | None = ""
    """The keyword and flag, if not the field's name. None keeps it to the window."""
    parse: Callable[[Any], Any] | None = None
    """Makes the value from what the option is given."""
    step: float | None = None
    decimals: int | None = None
    """These two are for a spin box, where the unit's own do not suit."""
    start: float | None = None
    """What the form offers when a setting that is None is switched on, in `unit`."""
    bare: bool = False
    """Whether its flag may stand alone, for "on"."""
    estimated: bool = False
    """Whether a new line gets a value from the data, in place of the default."""
    help: str = ""
    """By default, the docstring under the field."""
    kind: Any = float
    default: Any = None
    optional: bool = False
    """Whether it may be None."""

    @property
    def explanation(self) -> str:
        """The help, with the unit and the default."""
        unit = f" In {self.unit.symbol}." if self.unit.symbol else ""
        if self.default and not self.estimated:
            return f"{self.help} Default: {self.text(self.default)}."
        return self.help + unit + " Default: from the data." * self.estimated

    def checked(self, value: Any) -> Any:
        """`value` in the declared type, or an InputError that gives the range."""
        if value is None and self.optional:
            return None
        if self.choices:
            for choice in self.choices:
                if choice == value:
                    return choice
            remedy = f"Give one of {', '.join(map(str, self.choices))}."
            raise InputError(f"{value!r} is not a known {self.noun}.", remedy)
        if self.kind not in (int, float):
            return bool(value) if self.kind is bool else value
        if not isinstance(value, Real):
            raise InputError(f"The {self.noun} is {value!r}.", "Give a number.")
        if self.limits:
            require_within(self.noun, float(value), *self.limits)
        else:
            require_positive(self.noun, float(value))
        if self.kind is int and value % 1:
            raise InputError(f"The {self.noun} is {value:g}.", "Give a whole number.")
        return self.kind(value)

    def text(self, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        symbol = "CMP" if self.unit == CMPS and value == 1 else self.unit.symbol
        return f"{value:g} {symbol}".strip() if isinstance(value, Real) else str(value)


def setting(*description: Any, default: Any = MISSING, **details: Any) -> Any:
    """Declare a field of a `Settings` class. The other arguments are those of `Setting`."""
    return field(default=default, metadata={"setting": Setting(*description, **details)})


@dataclass(frozen=True)
class Settings:
    """A group of settings, checked as it is made. A plain field is only stored."""

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            object.__setattr__(self, name, declared.checked(getattr(self, name)))
        self.check()

    def check(self) -> None:
        """Refuse values that do not go together."""

    @classmethod
    @cache
    def declared(cls) -> dict[str, Setting]:
        """By the name of the field."""
        found, hints, heading = {}, get_type_hints(cls), ""
        docstrings = _field_docstrings(cls)
        for each in fields(cls):
            if given := each.metadata.get("setting"):
                hint, heading = hints[each.name], given.heading or heading
                found[each.name] = replace(
                    given,
                    label=given.label or _capitalised(given.noun),
                    help=docstrings.get(each.name, given.help),
                    heading=heading,
                    option=each.name if given.option == "" else given.option,
                    kind=get_args(hint)[0] if type(None) in get_args(hint) else hint,
                    default=None if each.default is MISSING else each.default,
                    optional=each.default is None,
                )
        return found

    @classmethod
    def like(cls, name: str, **changes: Any) -> Any:
        """Declare a field of another group as this group's field `name` is, but for `changes`."""
        own = cls.__dataclass_fields__[name]
        declared = replace(own.metadata["setting"], help=cls.declared()[name].help, **changes)
        return field(default=own.default, metadata={"setting": declared})

    @classmethod
    def options(cls) -> dict[str, Setting]:
        """Those that Python and the command line offer, by keyword."""
        return {each.option: each for each in cls.declared().values() if each.option}

    @classmethod
    def given(cls, options: Mapping[str, Any]) -> dict[str, Any]:
        """The values, by field, of those `options` that belong to this group."""
        return {
            name: each.parse(options[each.option]) if each.parse else options[each.option]
            for name, each in cls.declared().items()
            if each.option and options.get(each.option) is not None
        }

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return replace(self, **self.given(options))

    def scaled(self, factor: float) -> Self:
        """With every length and velocity multiplied by `factor`."""
        lengths = [name for name, each in self.declared().items() if each.unit.has_length]
        values = {name: getattr(self, name) for name in lengths}
        return replace(self, **{name: value and value * factor for name, value in values.items()})

    def describe(self, *names: str) -> str:
        """These settings in words, for a text header. By default, every option that has a value."""
        declared = self.declared()
        names = names or tuple(name for name, each in declared.items() if each.option)
        return "; ".join(
            f"{_capitalised(declared[name].noun)}: {declared[name].text(value)}"
            for name in names
            if (value := getattr(self, name)) is not None
        )


def _capitalised(noun: str) -> str:
    return noun[0].upper() + noun[1:]


def _field_docstrings(group: type) -> dict[str, str]:
    """Python keeps none, so they are read from the source, which the installers carry too."""
    source = Path(str(sys.modules[group.__module__].__file__)).with_suffix(".py")
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.ClassDef) and node.name == group.__name__:
            return {
                ast.unparse(first.target): " ".join(ast.literal_eval(second.value).split())
                for first, second in pairwise(node.body)
                if isinstance(first, ast.AnnAssign) and isinstance(second, ast.Expr)
            }
    return {}
