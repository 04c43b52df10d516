"""Remove multiples by their moveout, in the parabolic Radon domain."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from moveout.data import Axis, Floats, Gather, PickSet, dominant_frequency, significant
from moveout.errors import InputError
from moveout.geometry.sorts import Sort
from moveout.nmo import correct_nmo, longest_offset, traveltime, undo_nmo
from moveout.preprocess.filtering import smooth_step, within_mutes
from moveout.preprocess.radon import Radon
from moveout.preprocess.step import Step
from moveout.runtime import scipy
from moveout.settings import setting
from moveout.settings.units import SHORT_TIME

_STRETCH_MUTE = 45  # %. Beyond it, residual moveout is far from a parabola.
_MIN_TRACES = 6
_CUT_PERIODS = 0.8
_ROOM = 1.4  # Near the source a multiple curves more than its farthest trace shows.
_WATER = 1500.0  # m/s
_SMOOTHING = 15  # Samples, so that the cut does not jump where a trace comes out of the mute.
_TAPER = 0.7, 1.3  # Times the cut.


@dataclass(frozen=True)
class Demultiple(Step):
    """Removes whatever is slower than the picks, by a Radon transform: primaries too, if those are.

    Only the model of the multiples goes through NMO and back, so primaries are not resampled.
    """

    label, example, words = "Radon demultiple", "0.025,0.6", ("radon",)
    varies_by_cmp = True
    cut: float = setting("Radon cut", SHORT_TIME, label="Cut", default=0.025)
    """An event is a multiple if, after NMO, it is later by more than this on its farthest trace."""
    most: float = setting("greatest moveout", SHORT_TIME, label="Up to", step=20, default=0.6)
    """The greatest moveout that is modelled, at the line's longest offset. More takes longer."""
    picks: PickSet = field(default_factory=PickSet)
    """The primaries' velocities, as they were when the step was set up."""

    @classmethod
    def suiting(cls, picks: PickSet, gather: Gather) -> Self:
        """With a cut that the band can resolve, and room for a multiple at water velocity."""
        time, longest = gather.time, gather.survey.index.longest
        cut = significant(_CUT_PERIODS / dominant_frequency(gather.samples, time.step))
        t0 = time.values.clip(time.step)
        velocity = picks.velocity_at(gather.cdp, t0)
        # On the farthest live trace, where NMO stretches it by t / t0, and out to the longest.
        x = np.minimum(longest_offset(t0, velocity, _STRETCH_MUTE), longest)
        times = traveltime(t0, velocity, x)
        late = traveltime(t0, min(_WATER, velocity.min()), x) - times
        most = _ROOM * (late * times / t0 * (longest / x) ** 2)[x >= 0.7 * x.max()].max()
        most = min(max(most, 6 * cut), 30 * cut, time.size * time.step / 2)
        return cls(cut, significant(most), picks)

    @property
    def works_on(self) -> Sort:
        return Sort.CMP

    def check(self) -> None:
        if self.most <= self.cut:
            raise InputError(
                "The greatest moveout is not above the Radon cut.", "Raise it, or lower the cut."
            )

    def check_against(self, time: Axis) -> None:
        if self.most > time.size * time.step:
            raise InputError(
                f"A moveout of {self.most:g} s is longer than the traces.",
                f"Give at most {time.size * time.step:g} s.",
            )

    def transform(self, gather: Gather) -> tuple[Radon, Gather, Floats] | None:
        """With the gather after NMO, and the cut at each time as a moveout of the transform.

        None if there are too few live traces, or no picks.
        """
        if not self.picks.cdps:
            return None
        velocity, eta = self._velocities(gather)
        flat = correct_nmo(gather, velocity, _STRETCH_MUTE, eta)
        if len(rows := np.flatnonzero(flat.live[:, 1])) < _MIN_TRACES:
            return None
        distances = np.abs(gather.offsets)
        longest = gather.origin.index.longest if gather.origin else distances.max()
        trend, dt = (distances[rows] / longest) ** 2, gather.time.step
        least = -2 * self.cut - 0.1 * self.most  # For primaries that are faster than the picks.
        # A primary cut short by a mute would pass for curved events, so the stack goes on there.
        live = flat.live_mask()[rows]
        stack = flat.samples.sum(axis=0) / np.maximum(live.sum(axis=0, dtype=np.float32), 1)
        filled = np.where(live, flat.samples[rows], stack)
        aperture = scipy.ndimage.uniform_filter1d((live * trend[:, None]).max(axis=0), _SMOOTHING)
        return Radon(filled, trend, dt, least, self.most), flat, self.cut / aperture.clip(1e-3)

    def apply(self, gather: Gather) -> Gather:
        if not (found := self.transform(gather)):
            return gather
        (radon, flat, cuts), multiples = found, np.zeros_like(gather.samples)
        shares = smooth_step((radon.moveouts[:, None] / cuts).astype(np.float32), *_TAPER)
        multiples[flat.live[:, 1] > 0] = radon.modelled(
            np.asarray(radon.panel * shares, np.float32)
        )
        restored = undo_nmo(flat.with_samples(multiples), *self._velocities(gather))
        return within_mutes(gather, gather.samples - restored.samples)

    def scaled(self, factor: float) -> Self:
        return replace(self, picks=self.picks.scaled(factor))

    def __str__(self) -> str:
        return "Radon demultiple"

    def _velocities(self, gather: Gather) -> tuple[Floats, Floats]:
        at = gather.cdp, gather.time.values
        return self.picks.velocity_at(*at), self.picks.eta_at(*at)


STEP = Demultiple
