"""The CMP stack, and trial stacks of a few CMPs."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from moveout.data import Floats, Ints, Mask, PickSet, Samples, VelocityField
from moveout.nmo import stack_gather
from moveout.preprocess import Flow
from moveout.runtime import Progress, map_pieces, run_chunks, silent


@dataclass(frozen=True)
class StackRecipe:
    """All that a stack depends on. `picks` must not be empty."""

    flow: Flow
    picks: PickSet
    stretch_mute: float
    smooth_seconds: float = 0.0
    smooth_cmps: int = 0

    def field(self) -> VelocityField:
        time = self.flow.survey.time
        return VelocityField(self.picks, time, self.smooth_seconds, self._cdp_reach)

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
    """[CMP, time]: the mean of the live samples after NMO with the recipe's velocity field."""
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
