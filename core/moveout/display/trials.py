"""Trial stacks side by side, each filling the stretch of an axis around its trial value."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, PickSet
from moveout.display.panel import Panel, panel_of
from moveout.preprocess import Flow
from moveout.runtime import Progress
from moveout.velocity.stack import trial_stacks


@dataclass(frozen=True, eq=False)
class TrialStacks:
    values: Floats
    panel: Panel

    @classmethod
    def of(
        cls,
        flow: Flow,
        cdps: Sequence[int],
        trials: Sequence[float],
        stretch_mute: float,
        picks: PickSet,
        relative: bool,
        progress: Progress,
    ) -> "TrialStacks":
        """At evenly spaced `trials`: velocities, or if `relative`, percentages of the picks'."""
        values, time = np.array(trials), flow.survey.time
        stacks = trial_stacks(flow, np.array(cdps), values, stretch_mute, picks, relative, progress)
        step, width = values[1] - values[0], stacks.shape[1]
        positions = np.add.outer(values, step * ((np.arange(width) + 0.5) / width - 0.5)).ravel()
        return cls(values, panel_of(stacks.reshape(-1, time.size), positions, time, step / width))

    @property
    def edges(self) -> Floats:
        """Where one stack ends and the next begins."""
        return (self.values[:-1] + self.values[1:]) / 2

    def strongest(self, value: float, time: float, reach: float) -> tuple[float, float]:
        """The trial at `value`, and the time within `reach` at which it stacks most strongly."""
        trial, axis = int(np.searchsorted(self.edges, value)), self.panel.time
        first, last = axis.nearest(time - reach), axis.nearest(time + reach)
        stack = self.panel.samples.reshape(len(self.values), -1, axis.size)[trial]
        middle = stack[len(stack) // 3 : len(stack) - len(stack) // 3, first : last + 1]
        energy = np.square(middle, dtype=np.float64).sum(axis=0)
        if energy.any():
            time = round(axis.start + (first + int(energy.argmax())) * axis.step, 9)
        return float(self.values[trial]), time
