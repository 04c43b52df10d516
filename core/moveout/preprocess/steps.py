"""The steps that there are, and the ordered list of them that a project holds."""

import inspect
from collections.abc import Mapping, Sequence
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
from moveout.settings import ANY_NUMBER, Setting, Settings, setting
from moveout.settings.encoding import restore_fields
from moveout.settings.units import CMPS, METRES, Unit

STEPS: dict[str, type[Step]] = collect(
    "moveout.preprocess",
    "STEP",
    "remove_nmo",
    "clean_mute",
    "kill",
    "first_breaks",
    "ground_roll",
    "statics",
    "fk",
    "decon",
    "bandpass",
    "time_gain",
    "demultiple",
    "agc",
    "mute",
)
"""By name, in their usual order."""

Kind = TypeVar("Kind", bound=Step)

_OFF, _ON = ("off", "none", "0", "false"), ("on", "true", "auto")


@dataclass(frozen=True)
class Preprocessing(Settings):
    """The `steps` run in their order, whatever that is. There is at most one of each kind.

    Those that `off` names keep their place and their settings, and do not run.
    """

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
    off: frozenset[str] = frozenset()
    datum: float | None = setting(
        "datum", METRES, ANY_NUMBER, label="Flat datum", heading="Outputs", step=10, default=None
    )
    """The elevation that outputs, velocities and picks are moved to. Unset: the floating datum."""

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Preprocessing":
        steps = (restore_fields(STEPS[each.pop("step")], each) for each in stored["steps"])
        return cls(stored["supergather"], tuple(steps), frozenset(stored["off"]), stored["datum"])

    @classmethod
    def options(cls) -> dict[str, Setting]:
        steps = {name: _option_of(kind) for name, kind in STEPS.items() if kind.has_option}
        return super().options() | steps

    def with_options(self, options: Mapping[str, Any]) -> Self:
        """An option that asks for a step's settings to be found from the data is passed over."""
        changed = super().with_options(options)
        for name, kind in STEPS.items():
            if kind.has_option and (value := options.get(name)) is not None:
                if is_off(value):
                    changed = changed.without(kind)
                elif not from_data(kind, value):
                    changed = changed.with_step(_parsed(kind, value))
        return changed

    @property
    def active(self) -> tuple[Step, ...]:
        """The steps that run."""
        return tuple(step for step in self.steps if step.name() not in self.off)

    @property
    def summary(self) -> list[str]:
        """What is done, in words."""
        return [text for step in self.active if (text := str(step))]

    @property
    def kinds(self) -> list[type[Step]]:
        """Every kind: those of the list in its order, and the others where they would join it."""
        kinds = [type(step) for step in self.steps]
        for kind in STEPS.values():
            if kind not in kinds:
                kinds.insert(_usual_place(kind, kinds), kind)
        return kinds

    def running(self, kind: type[Kind]) -> Kind | None:
        return None if kind.name() in self.off else self.find(kind)

    def find(self, kind: type[Kind]) -> Kind | None:
        return next((step for step in self.steps if isinstance(step, kind)), None)

    def get(self, kind: type[Kind]) -> Kind:
        """The step of that kind, or else one with its defaults."""
        return self.find(kind) or kind()

    def with_step(self, step: Step) -> Self:
        """Switched on, in place of the one of its kind, or else where that usually stands."""
        others, kinds = self.without(type(step)), [type(each) for each in self.steps]
        place = kinds.index(type(step)) if type(step) in kinds else _usual_place(type(step), kinds)
        return replace(others, steps=(*others.steps[:place], step, *others.steps[place:]))

    def without(self, *kinds: type[Step]) -> Self:
        steps = tuple(step for step in self.steps if not isinstance(step, kinds))
        return replace(self, steps=steps, off=self.off - {kind.name() for kind in kinds})

    def switched(self, kind: type[Step], on: bool) -> Self:
        return replace(self, off=self.off - {kind.name()} if on else self.off | {kind.name()})

    def ordered(self, kinds: Sequence[type[Step]]) -> Self:
        return replace(self, steps=tuple(sorted(self.steps, key=lambda s: kinds.index(type(s)))))

    def before(self, kind: type[Step]) -> Self:
        """The steps that would run before one of that kind, on each CMP alone."""
        return replace(self.without(*self.kinds[self.kinds.index(kind) :]), supergather=1)

    def scaled(self, factor: float) -> Self:
        steps = tuple(step.scaled(factor) for step in self.steps)
        return replace(super().scaled(factor), steps=steps)

    def check_against(self, time: Axis) -> None:
        for step in self.active:
            step.check_against(time)


def is_off(value: object) -> bool:
    return str(value).lower() in _OFF or (isinstance(value, Real) and value == 0)


def from_data(kind: type[Step], value: object) -> bool:
    """Whether this value of its option asks for its settings to be found from the data."""
    return bool(kind.words) and str(value).lower() in (*kind.words, *_ON)


def _usual_place(kind: type[Step], kinds: Sequence[type[Step]]) -> int:
    """Before the first of `kinds` that usually follows it."""
    usual = list(STEPS.values())
    later = (n for n, each in enumerate(kinds) if usual.index(each) > usual.index(kind))
    return next(later, len(kinds))


def _option_of(kind: type[Step]) -> Setting:
    about = inspect.cleandoc(kind.__doc__ or "").partition("\n")[0]
    unit = Unit("", "|".join([*kind.words, _form_of(kind), "off"]))
    return Setting(kind.label, unit, help=about, kind=str, bare=bool(kind.words))


def _form_of(kind: type[Step]) -> str:
    return ",".join(kind.declared()).upper() or "on"


def _parsed(kind: type[Step], value: Any) -> Step:
    """From a number, a sequence of them, or the same as text with commas.

    Settings that are left off the end, or all of them with "on", take their defaults.
    """
    parts = value.split(",") if isinstance(value, str) else np.ravel(value).tolist()
    if str(value).lower() in _ON:
        parts = []
    try:
        declared = zip(parts, [*kind.declared().values()][: len(parts)], strict=True)
        return kind(*(part if each.choices else float(part) for part, each in declared))
    except InputError:
        raise
    except (TypeError, ValueError):
        flag, others = kind.name().replace("_", "-"), ", ".join([*kind.words, "or off"])
        remedy = f"Give --{flag} {_form_of(kind)}, as in {kind.example}, {others}."
        raise InputError(f"{value!r} does not set that step.", remedy) from None
