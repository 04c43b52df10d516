"""The CRS stack of a line, in three passes over its gathers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.crs import search
from moveout.crs.operator import CENTRE, M_N, M_NIP, P, Traces
from moveout.crs.sections import Attribute, CrsSections
from moveout.crs.settings import Crs, surface_velocity
from moveout.data.arrays import Samples
from moveout.data.gather import Gather
from moveout.data.survey import Survey
from moveout.errors import InputError
from moveout.imaging.plan import check_line
from moveout.lazy import scipy
from moveout.parallel import Progress, run_chunks, silent, stage
from moveout.picking.field import VelocityField
from moveout.picking.pick_set import PickSet
from moveout.processing.flow import Flow
from moveout.simd import LANES
from moveout.spectra.defaults import PERIODS_A_WINDOW
from moveout.spectra.parameters import Scan

_CHUNK, _MOST_CMPS = 16, 100
_FRESNEL_SHARE = 0.7


@dataclass(frozen=True)
class CrsRecipe:
    """All that the sections depend on. `picks` guide the search, and must not be empty."""

    flow: Flow
    picks: PickSet
    scan: Scan
    settings: Crs

    @property
    def v0(self) -> float:
        return self.settings.v0 or surface_velocity(self.picks)


def check_for_crs(survey: Survey) -> float:
    """The CMP spacing of a line that is fit for a CRS stack."""
    return check_line(survey, "A CRS stack")


def stack_crs(recipe: CrsRecipe, progress: Progress = silent) -> CrsSections:
    line = _Line(recipe)
    line.run(line.stack_cmps, stage(progress, 0, 0.1))
    line.run(line.find_attributes, stage(progress, 0.1, 0.8))
    line.run(line.stack_surfaces, stage(progress, 0.8, 1))
    estimated = recipe.settings.v0 is None
    return CrsSections(line.cdps, line.metres, line.time, recipe.v0, line.sections, estimated)


class _Line:
    """Attributes are sought at nodes a fifth of a period apart, in traces thinned to the band."""

    def __init__(self, recipe: CrsRecipe) -> None:
        self.recipe, self.flow, self.v0 = recipe, recipe.flow.single, recipe.v0
        survey, window = self.flow.survey, recipe.scan.window
        self.spacing = check_for_crs(survey)
        self.cdps, self.time, self.metres = (
            survey.cdps,
            survey.time,
            self.spacing / survey.index.step,
        )
        self.x = self.cdps.astype(np.float64) * self.metres
        self.field = VelocityField(recipe.picks, self.time)
        self.period, samples = window / PERIODS_A_WINDOW, window / self.time.step
        self.thinning = int(np.ceil(samples / (LANES - 1) - 1e-6))
        lanes = np.abs(np.arange(LANES) - CENTRE) / max(samples / self.thinning / 2 + 0.5, 2)
        self.taper = (1 - lanes**4).clip(0)
        stride = int(np.clip(round(self.period / self.time.step / 5), 1, CENTRE))
        self.times = self.time.values[::stride][self.time.values[::stride] > self.time.step / 2]
        if len(self.times) < 2:
            raise InputError("The traces end too soon after time zero.", "Mend their delay.")
        sampled = (self.flow.gather(int(cdp)) for cdp in self.cdps[:: len(self.cdps) // 5])
        self.level = max(float(np.quantile(np.abs(g.samples), 0.999)) for g in sampled) or 1.0
        shape = len(self.cdps), self.time.size
        self.found = np.zeros((len(self.cdps), len(self.times), 5))
        self.cmp_stack = np.zeros(shape, np.float32)
        self.sections = {name: np.zeros(shape, np.float32) for name in Attribute}

    def run(self, work: Callable[[range], None], progress: Progress) -> None:
        rows = range(len(self.cdps))
        run_chunks(lambda part: work(rows[part]), len(rows), _CHUNK, progress)

    def stack_cmps(self, rows: range) -> None:
        for row in rows:
            whole, thinned = self._traces([row])
            where, alone = self._search(row), self.spacing / 2
            search.scan_offsets(thinned, where, alone, self.found[row])
            search.stack_trace(whole, where, alone, self.found[row], self.cmp_stack[row])

    def find_attributes(self, rows: range) -> None:
        searches, near = self._searches(rows)
        stacked = [Gather(self.cmp_stack[row, None], np.zeros(1), self.time) for row in near]
        stack, traces = self._packed(near, stacked, 1.0)[1], self._traces(near)[1]
        for row, where in zip(rows, searches, strict=True):
            search.scan_midpoints(stack, where, self.found[row])
            # With the dip known, a few CMPs together tell M_NIP better than one did.
            search.scan_offsets(traces, where, 2.5 * self.spacing, self.found[row])
            search.refine(traces, where, self.found[row])

    def stack_surfaces(self, rows: range) -> None:
        searches, near = self._searches(rows)
        (whole, thinned), coherence = self._traces(near), np.empty(len(self.times))
        for row, where in zip(rows, searches, strict=True):
            found, stack = self.found[row].copy(), self.sections[Attribute.STACK][row]
            if cmps := self.recipe.settings.smoothing:
                search.smooth(self.found, self.x, row, where, cmps, found)
            search.stack_trace(whole, where, np.inf, found, stack)
            search.appraise(thinned, where, found, coherence)
            stack *= self.level
            sine = (found[:, P] * self.v0).clip(-0.99, 0.99)
            factor = (1 - sine**2) / self.v0
            for name, values in (
                (Attribute.COHERENCE, coherence),
                (Attribute.ANGLE, np.degrees(np.arcsin(sine))),
                (Attribute.RNIP, factor / found[:, M_NIP]),
                (Attribute.KN, found[:, M_N] / factor),
            ):
                self.sections[name][row] = np.interp(self.time.values, self.times, values, left=0)

    def _search(self, row: int) -> search.Search:
        settings, times = self.recipe.settings, self.times
        velocity = np.interp(times, self.time.values, self.field.velocity(int(self.cdps[row])))
        fresnel = velocity / 2 * np.sqrt(times * self.period)
        reach = (
            np.full_like(times, settings.aperture)
            if settings.aperture
            else _FRESNEL_SHARE * fresnel
        )
        stretch = (1 + self.recipe.scan.stretch_mute / 100) ** 2 - 1
        return search.Search(
            float(self.x[row]), times, 2 / (times * velocity**2),
            reach.clip(2.5 * self.spacing, _MOST_CMPS * self.spacing),
            stretch * (velocity * times / 2) ** 2, self.taper, self.period,
            (1 + settings.leeway / 100) ** 2, np.sin(np.radians(settings.steepest)) / self.v0,
        )  # fmt: skip

    def _searches(self, rows: range) -> tuple[list[search.Search], range]:
        """Those of `rows`, and the rows that they reach."""
        searches = [self._search(row) for row in rows]
        reach = max(each.reach.max() for each in searches)
        ends = np.searchsorted(self.x, [self.x[rows[0]] - reach, self.x[rows[-1]] + reach])
        return searches, range(*ends)

    def _traces(self, rows: Sequence[int]) -> tuple[Traces, Traces]:
        gathers = [self.flow.gather(int(self.cdps[row])) for row in rows]
        return self._packed(rows, gathers, self.level)

    def _packed(
        self, rows: Sequence[int], gathers: Sequence[Gather], level: float
    ) -> tuple[Traces, Traces]:
        """As recorded, and thinned."""
        samples = np.concatenate([gather.samples for gather in gathers]) / np.float32(level)
        x = np.repeat(self.x[list(rows)], [gather.fold for gather in gathers])
        half2 = np.concatenate([gather.offsets for gather in gathers]) ** 2 / 4
        live = np.concatenate([gather.live for gather in gathers]).astype(np.float64)
        whole = Traces(_padded(samples), x, half2, live, float(self.time.start), 1 / self.time.step)
        if (by := self.thinning) == 1:
            return whole, whole
        thinned = _padded(scipy.signal.resample_poly(samples, 1, by, axis=1))
        return whole, whole._replace(samples=thinned, live=live / by, rate=whole.rate / by)


def _padded(samples: Samples) -> Samples:
    """And kept from overflow and from denormal squares, which are slow."""
    padded = np.pad(samples.clip(-1e9, 1e9), ((0, 0), (CENTRE, LANES))).astype(
        np.float32, copy=False
    )
    padded[np.abs(padded) < 1e-12] = 0
    return padded
