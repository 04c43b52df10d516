"""The CRS stack of a line, in three passes over its gathers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Gather, Mask, PickSet, Samples, Survey, VelocityField, signal_time
from moveout.data.inverted_field import Row
from moveout.depth.crs import search
from moveout.depth.crs.operator import CENTRE, ETA, M_N, M_NIP, P, PackedTraces
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.depth.crs.settings import CrsSettings, least_margin, surface_velocity
from moveout.errors import InputError
from moveout.migration.plan import check_line
from moveout.nmo import longest_offset
from moveout.preprocess import Flow
from moveout.preprocess.filtering import smooth_step, zero_phase
from moveout.runtime import Progress, map_pieces, silent, stage
from moveout.runtime.jit import LANES
from moveout.spectra import ScanSettings
from moveout.spectra.defaults import PERIODS_PER_WINDOW

_FEWEST, _MOST = 16, 48  # CMPs in a task: even loads, against reading their neighbours again.
_FRESNEL_FRACTION = 0.7  # The default aperture, in Fresnel radii: less noise against more smear.
_MIN_CMPS, _MAX_CMPS = 2.5, 100  # Its limits to each side: enough to fix a dip, and bounded cost.
_NODES_PER_PERIOD = 3  # Attributes vary little within a wavelet, so not every sample is searched.
_SIGMAS = 3  # A multiple is slower than the field by so many of its standard errors, at least.


@dataclass(frozen=True)
class CrsRecipe:
    """All that the sections depend on. `picks` guide the search, and must not be empty."""

    flow: Flow
    picks: PickSet
    scan: ScanSettings
    settings: CrsSettings

    @property
    def v0(self) -> float:
        return self.settings.v0 or surface_velocity(self.picks)


def check_for_crs(survey: Survey) -> float:
    """The CMP spacing of a line that is fit for a CRS stack."""
    return check_line(survey, "A CRS stack")


def stack_crs(recipe: CrsRecipe, progress: Progress = silent) -> CrsSections:
    """The CRS stack and its attributes, along the surfaces of `operator`.

    The passes find M_NIP in each CMP; then p and M_N in that stack, refining all three; and then
    smooth them and stack. A Fresnel radius is v sqrt(t0 · period) / 2.

    Dip only raises an NMO velocity, so an event well below the field's is taken for a multiple.
    There the stack follows the field, as a CMP stack does, and the coherence is zero.
    """
    line, smoothing = _CrsStacker(recipe), recipe.settings.smoothing
    every = range(len(line.cdps))
    size = min(max(len(every) // 32, _FEWEST), _MOST)
    pieces = [every[first : first + size] for first in every[::size]]
    first_pass = map_pieces(line.stack_cmps, pieces, stage(progress, 0, 0.1), batch=4)
    attrs, stack, line.widest = map(np.concatenate, zip(*first_pass, strict=True))
    tasks = [(rows, _rows(attrs, rows), _rows(stack, line.rows_near(rows))) for rows in pieces]
    attrs = np.concatenate(map_pieces(line.find_attributes, tasks, stage(progress, 0.1, 0.8)))
    near = [every[max(rows.start - smoothing, 0) : rows.stop + smoothing] for rows in pieces]
    known = [(rows, each, _rows(attrs, each)) for rows, each in zip(pieces, near, strict=True)]
    parts = map_pieces(line.stack_surfaces, known, stage(progress, 0.8, 1))
    time = recipe.flow.survey.time  # Where it holds only noise, the sections are zero.
    first = time.nearest(line.time.start)
    margins = (0, 0), (0, 0), (first, time.size - first - line.time.size)
    sections = dict(zip(Attribute, np.pad(np.concatenate(parts, axis=1), margins), strict=True))
    estimated = recipe.settings.v0 is None
    return CrsSections(line.cdps, line.metres, time, recipe.v0, sections, estimated)


class _CrsStacker:
    """Attributes are sought at nodes in time, in traces thinned so that a window is a vector."""

    def __init__(self, recipe: CrsRecipe) -> None:
        self.recipe, self.flow, self.v0 = recipe, recipe.flow.single, recipe.v0
        survey, window = self.flow.survey, recipe.scan.window
        self.spacing = check_for_crs(survey)
        self.cdps, self.time = survey.cdps, signal_time(survey)
        self.metres = self.spacing / survey.index.step
        self.x = self.cdps.astype(np.float64) * self.metres
        self.widest: Floats = np.zeros(0)  # Known after the first pass.
        self.field = VelocityField(recipe.picks, self.time)
        self.period, samples = window / PERIODS_PER_WINDOW, window / self.time.step
        self.thinning = int(np.ceil(samples / (LANES - 1) - 1e-6))
        lanes = np.abs(np.arange(LANES) - CENTRE) / max(samples / self.thinning / 2 + 0.5, 2)
        self.taper = (1 - lanes**4).clip(0).astype(np.float32)
        stride = int(np.clip(round(self.period / self.time.step / _NODES_PER_PERIOD), 1, CENTRE))
        self.times = self.time.values[::stride][self.time.values[::stride] > self.time.step / 2]
        if len(self.times) < 2:
            raise InputError("The traces end too soon after time zero.", "Mend their delay.")
        sampled = (self.flow.signal(int(cdp)) for cdp in self.cdps[:: len(self.cdps) // 5])
        self.level = max(float(np.quantile(np.abs(g.samples), 0.999)) for g in sampled) or 1.0

    def rows_near(self, rows: range) -> range:
        """The rows within their apertures."""
        aperture = self.widest[rows.start : rows.stop].max()
        ends = self.x[rows[0]] - aperture, self.x[rows[-1]] + aperture
        return range(*np.searchsorted(self.x, ends))

    def stack_cmps(self, rows: range) -> tuple[Floats, Samples, Floats]:
        """M_NIP from each CMP alone, the stack that it gives, and each one's widest aperture."""
        widest = []
        attrs = np.zeros((len(rows), len(self.times), 5))
        stack = np.zeros((len(rows), self.time.size), np.float32)
        for row, attributes, trace in zip(rows, attrs, stack, strict=True):
            whole, thinned = self._traces([row])
            limits, one_cmp = self._search(row), self.spacing / 2
            search.scan_offsets(thinned, limits, one_cmp, attributes)
            self._drop_multiples(row, limits, attributes)
            search.stack_trace(whole, limits, one_cmp, attributes, trace, np.empty(0))
            widest.append(limits.aperture.max())
        return attrs, stack, np.array(widest)

    def find_attributes(self, task: tuple[range, Floats, Samples]) -> Floats:
        """From the rows, what is known of them, and the CMP stack within their reach."""
        rows, attrs, near = task[0], task[1].copy(), self.rows_near(task[0])
        stacked = [Gather(trace[None], np.zeros(1), self.time) for trace in task[2]]
        stack, traces = self._packed(near, stacked, 1.0)[1], self._traces(near)[1]
        for limits, attributes in zip(map(self._search, rows), attrs, strict=True):
            search.scan_midpoints(stack, limits, attributes)
            # With the dip known, a few CMPs together resolve M_NIP better than one did.
            search.scan_offsets(traces, limits, _MIN_CMPS * self.spacing, attributes)
            search.refine(traces, limits, attributes)
        return attrs

    def stack_surfaces(self, task: tuple[range, range, Floats]) -> Samples:
        """[attribute, row, time], from the rows, and those about them with their attributes."""
        rows, near, known = task
        (whole, thinned), coherence = self._traces(self.rows_near(rows)), np.empty(len(self.times))
        sections = np.zeros((len(Attribute), len(rows), self.time.size), np.float32)
        for row, (stack, *others) in zip(rows, sections.swapaxes(0, 1), strict=True):
            limits, attrs = self._search(row), known[row - near.start].copy()
            if cmps := self.recipe.settings.smoothing:
                search.smooth(known, _rows(self.x, near), row - near.start, limits, cmps, attrs)
            multiples = self._drop_multiples(row, limits, attrs)
            if thinned is whole:
                search.stack_trace(whole, limits, np.inf, attrs, stack, coherence)
            else:
                search.stack_trace(whole, limits, np.inf, attrs, stack, coherence[:0])
                search.stack_trace(thinned, limits, np.inf, attrs, stack[:0], coherence)
            coherence[multiples] = 0
            stack *= self.level
            sine = (attrs[:, P] * self.v0).clip(-0.99, 0.99)
            angle, factor = np.degrees(np.arcsin(sine)), (1 - sine**2) / self.v0
            nodes = coherence, angle, factor / attrs[:, M_NIP], attrs[:, M_N] / factor
            for trace, values in zip(others, nodes, strict=True):
                trace[:] = np.interp(self.time.values, self.times, values, left=0)
        return sections

    def _drop_multiples(self, row: int, limits: search.CrsSearch, attrs: Floats) -> Mask:
        """Give the field's moveout to the nodes that are too slow, and return which they are."""
        picks, given = self.recipe.picks, self.recipe.settings.slower
        slower: Floats | float = (given or least_margin(picks)) / 100
        if picks.is_inverted and not given:
            errors = picks.field.row(Row.SIGMA_RMS, int(self.cdps[row]), self.times)
            slower = (_SIGMAS * errors).clip(slower, 1)
        slow: Mask = attrs[:, M_NIP] * (1 - slower) ** 2 > limits.guide
        attrs[slow, M_NIP], attrs[slow, ETA] = limits.guide[slow], 0
        return slow

    def _search(self, row: int) -> search.CrsSearch:
        settings, times = self.recipe.settings, self.times
        velocity = np.interp(times, self.time.values, self.field.velocity(int(self.cdps[row])))
        fresnel = velocity / 2 * np.sqrt(times * self.period)
        aperture = np.full_like(times, settings.aperture or _FRESNEL_FRACTION * fresnel)
        longest = longest_offset(times, velocity, self.recipe.scan.stretch_mute)
        return search.CrsSearch(
            float(self.x[row]), times, 2 / (times * velocity**2),
            aperture.clip(_MIN_CMPS * self.spacing, _MAX_CMPS * self.spacing),
            (longest / 2) ** 2, self.taper, self.period,
            (1 + settings.leeway / 100) ** 2, np.sin(np.radians(settings.steepest)) / self.v0,
        )  # fmt: skip

    def _traces(self, rows: Sequence[int]) -> tuple[PackedTraces, PackedTraces]:
        gathers = [self.flow.signal(int(self.cdps[row])) for row in rows]
        return self._packed(rows, gathers, self.level)

    def _packed(
        self, rows: Sequence[int], gathers: Sequence[Gather], level: float
    ) -> tuple[PackedTraces, PackedTraces]:
        """As recorded, and thinned."""
        x = np.repeat(self.x[list(rows)], [gather.fold for gather in gathers])
        half2 = np.concatenate([gather.offsets for gather in gathers]) ** 2 / 4
        live = np.concatenate([gather.live for gather in gathers]).T
        table = np.pad(np.array([x - x[0], half2, *live], np.float32), [(0, 0), (0, LANES)])
        start, rate, by = float(self.time.start), 1 / self.time.step, self.thinning
        samples = _padded([gather.samples for gather in gathers], level)
        whole = PackedTraces(samples, x, table, start, rate)
        if by == 1:
            return whole, whole

        def below_nyquist(hertz: Floats) -> Floats:
            return 1 - smooth_step(hertz, 0.4 * rate / by, 0.6 * rate / by)

        thinned = [zero_phase(g.samples, self.time.step, below_nyquist)[:, ::by] for g in gathers]
        table = table / np.array([1, 1, by, by], np.float32)[:, None]
        return whole, PackedTraces(_padded(thinned, level), x, table, start, rate / by)


def _rows(values: NDArray[Any], rows: range) -> NDArray[Any]:
    return values[rows.start : rows.stop]


def _padded(gathers: Sequence[Samples], level: float) -> Samples:
    """Over `level` for `PackedTraces`, and kept from overflow and from slow denormal squares."""
    edges = np.cumsum([0, *map(len, gathers)])
    padded = np.zeros((edges[-1], CENTRE + gathers[0].shape[1] + LANES), np.float32)
    for first, samples in zip(edges, gathers, strict=False):
        scaled = (samples / np.float32(level)).clip(-1e9, 1e9)
        scaled[np.abs(scaled) < 1e-12] = 0
        padded[first : first + len(samples), CENTRE:-LANES] = scaled
    return padded
