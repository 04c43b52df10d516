"""The steps that there are, and the ordered list of them that a project holds."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Self, TypeVar

import numpy as np

from moveout.data import Axis
from moveout.data.survey import MAX_SUPERGATHER
from moveout.errors import InputError
from moveout.preprocess.clean_mute import CleanMute
from moveout.preprocess.step import Step
from moveout.runtime.registry import collect
from moveout.settings import Setting, Settings, setting
from moveout.settings.encoding import restore_fields
from moveout.settings.units import CMPS, Unit

STEPS: dict[str, type[Step]] = collect(
    "moveout.preprocess",
    "STEP",
    "remove_nmo",
    "clean_mute",
    "bandpass",
    "time_gain",
    "agc",
    "kill",
    "mute",
)
"""By name, in their usual order."""

Kind = TypeVar("Kind", bound=Step)

_OFF = ("off", "none", "0", "false")


@dataclass(frozen=True)
class Preprocessing(Settings):
    """The `steps` run in their order, whatever that is. There is at most one of each kind."""

    supergather: int = setting(
        "supergather",
        CMPS,
        (1, MAX_SUPERGATHER),
        heading="Before the scan",
        step=2,
        estimated=True,
        default=1,
    )
    """How many CMPs are scanned together. More raises the fold and smears lateral change."""
    steps: tuple[Step, ...] = (CleanMute(),)

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Preprocessing":
        steps = (restore_fields(STEPS[each.pop("step")], each) for each in stored["steps"])
        return cls(stored["supergather"], tuple(steps))

    @classmethod
    def options(cls) -> dict[str, Setting]:
        steps = {name: _option_of(kind) for name, kind in STEPS.items() if kind.label}
        return super().options() | steps

    def with_options(self, options: Mapping[str, Any]) -> Self:
        changed = super().with_options(options)
        for name, kind in STEPS.items():
            if kind.label and (value := options.get(name)) is not None:
                off = str(value).lower() in _OFF or (isinstance(value, Real) and value == 0)
                changed = changed.without(kind) if off else changed.with_step(_parsed(kind, value))
        return changed

    @property
    def summary(self) -> list[str]:
        """What is done, in words."""
        return [text for step in self.steps if (text := str(step))]

    def find(self, kind: type[Kind]) -> Kind | None:
        return next((step for step in self.steps if isinstance(step, kind)), None)

    def get(self, kind: type[Kind]) -> Kind:
        """The step of that kind, or else one with its defaults."""
        return self.find(kind) or kind()

    def with_step(self, step: Step) -> Self:
        """In place of the one of its kind, or else before the first that usually follows it."""
        usual, others = list(STEPS.values()), self.without(type(step)).steps
        rank = usual.index(type(step))
        same = [n for n, each in enumerate(self.steps) if type(each) is type(step)]
        later = [n for n, each in enumerate(others) if usual.index(type(each)) > rank]
        place = [*same, *later, len(others)][0]
        return replace(self, steps=(*others[:place], step, *others[place:]))

    def without(self, *kinds: type[Step]) -> Self:
        return replace(self, steps=tuple(s for s in self.steps if not isinstance(s, kinds)))

    def scaled(self, factor: float) -> Self:
        return replace(self, steps=tuple(step.scaled(factor) for step in self.steps))

    def check_against(self, time: Axis) -> None:
        for step in self.steps:
            step.check_against(time)


def _option_of(kind: type[Step]) -> Setting:
    about = inspect.cleandoc(kind.__doc__ or "").partition("\n")[0]
    return Setting(kind.label, Unit("", f"{_form_of(kind)}|off"), help=about, kind=str)


def _form_of(kind: type[Step]) -> str:
    return ",".join(kind.declared()).upper() or "on"


def _parsed(kind: type[Step], value: Any) -> Step:
    """From a number, a sequence of them, or the same as text with commas. "on" takes defaults."""
    parts = value.split(",") if isinstance(value, str) else np.ravel(value).tolist()
    if str(value).lower() in ("on", "true"):
        parts = []
    try:
        declared = zip(parts, kind.declared().values(), strict=bool(parts))
        return kind(*(part if each.choices else float(part) for part, each in declared))
    except InputError:
        raise
    except (TypeError, ValueError):
        flag = kind.name().replace("_", "-")
        remedy = f"Give --{flag} {_form_of(kind)}, as in {kind.example}, or off."
        raise InputError(f"{value!r} does not set that step.", remedy) from None
