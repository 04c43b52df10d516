"""The CMP stack, and trial stacks of a few CMPs."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from moveout.data import Floats, Ints, Mask, PickSet, Samples, VelocityField
from moveout.errors import InputError, require_positive, require_within
from moveout.nmo.correction import stack_gather
from moveout.preprocess.flow import Flow
from moveout.runtime import Progress, map_pieces, run_chunks, silent

MAX_PANELS, MAX_PANEL_CMPS, MAX_SMOOTHING_CMPS = 41, 101, 5000


@dataclass(frozen=True)
class StackSettings:
    """How far the field is smoothed to each side, and the trial stacks' number, width and step."""

    smooth_seconds: float = 0.0
    smooth_cmps: int = 0
    panels: int = 11
    panel_cmps: int = 11
    percent_step: float = 2.0

    def __post_init__(self) -> None:
        require_positive("smoothing in time", self.smooth_seconds or None)
        require_positive("step between percentage stacks", self.percent_step)
        require_within("smoothing along the line", self.smooth_cmps, 0, MAX_SMOOTHING_CMPS)
        require_within("number of panels", self.panels, 2, MAX_PANELS)
        require_within("number of CMPs in a panel", self.panel_cmps, 1, MAX_PANEL_CMPS)
        if self.percentages[0] < 10:
            raise InputError("The slowest stack is under 10 %.", "Take fewer or smaller steps.")

    @property
    def percentages(self) -> Floats:
        return 100 + self.percent_step * (np.arange(self.panels, dtype=float) - self.panels // 2)


@dataclass(frozen=True)
class StackRecipe:
    """All that a stack depends on. `picks` must not be empty."""

    flow: Flow
    picks: PickSet
    stretch_mute: float
    smooth_seconds: float = 0.0
    smooth_cmps: int = 0

    def field(self) -> VelocityField:
        return VelocityField(
            self.picks, self.flow.survey.time, self.smooth_seconds, self._cdp_reach
        )

    def affected_since(self, other: "StackRecipe") -> Mask:
        """The CMPs that stack differently under `other`."""
        cdps = self.flow.survey.cdps
        if self._settings != other._settings:
            return np.ones(len(cdps), bool)
        changed = self.picks.affected_since(other.picks, cdps, self._cdp_reach)
        return changed | self.flow.affected_since(other.flow)

    @property
    def _settings(self) -> tuple[float, ...]:
        return self.stretch_mute, self.smooth_seconds, self.smooth_cmps

    @property
    def _cdp_reach(self) -> int:
        return self.smooth_cmps * self.flow.survey.index.step


def stack_cmps(recipe: StackRecipe, cdps: Ints, progress: Progress = silent) -> Samples:
    work = partial(_stack_cmp, recipe.flow.single, recipe.field(), recipe.stretch_mute)
    traces = map_pieces(work, cdps.tolist(), progress, batch=32)
    return np.array(traces, np.float32).reshape(len(cdps), recipe.flow.survey.time.size)


def _stack_cmp(flow: Flow, field: VelocityField, stretch_mute: float, cdp: int) -> Samples:
    return stack_gather(flow.gather(cdp), field.velocity(cdp), stretch_mute, field.eta(cdp))


def trial_stacks(
    flow: Flow,
    cdps: Ints,
    trials: Floats,
    stretch_mute: float,
    picks: PickSet,
    relative: bool,
    progress: Progress = silent,
) -> Samples:
    """[trial, CMP, time] at constant velocities, or if `relative`, at percentages of the picks'."""
    flow, times = flow.single, flow.survey.time.values
    stacks = np.empty((len(trials), len(cdps), len(times)), np.float32)

    def work(part: slice) -> None:
        cdp = int(cdps[part.start])
        gather, eta = flow.gather(cdp), picks.eta_at(cdp, times)
        base = picks.velocity_at(cdp, times) / 100 if relative else np.ones(len(times))
        for panel, trial in zip(stacks, trials, strict=True):
            panel[part.start] = stack_gather(gather, trial * base, stretch_mute, eta)

    run_chunks(work, len(cdps), 1, progress)
    return stacks
