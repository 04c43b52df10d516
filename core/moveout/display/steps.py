"""A gather before and after a step, and its spectra and transforms, made ready to draw."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Floats, Gather, Ints, Samples, Survey
from moveout.display.panel import Panel, panel_of
from moveout.errors import InputError
from moveout.geometry.sorts import SORT_LABELS, Sort, sorted_by
from moveout.preprocess import Demultiple, Flow, RemoveNmo, Statics, Step
from moveout.preprocess.agc import Agc
from moveout.preprocess.decon import Decon
from moveout.preprocess.filtering import peak
from moveout.preprocess.fk import Fk, regular_grid
from moveout.preprocess.step import TraceEdit
from moveout.runtime import scipy

FK_DECIBELS = 45.0
"""The range of an f-k spectrum."""
_MOVING = (Statics, RemoveNmo)


@dataclass(frozen=True, eq=False)
class StepComparison:
    """`panels` are before, after and, unless the step only moves or scales, what was removed.

    Their columns are the file's `traces`. `spectra` are those before and after, in dB at `hertz`.
    """

    panels: list[Panel]
    traces: Ints
    hertz: Floats
    spectra: list[Floats]


@dataclass(frozen=True, eq=False)
class RadonPanel:
    """m(moveout, time), and at each time the moveout at which a `cut` of 1 s would fall."""

    panel: Panel
    reach: Floats


def nearest_gather(survey: Survey, sort: Sort, cdp: int) -> int:
    return int(np.abs(sorted_by(survey, sort).mean_cdps - cdp).argmin())


def gather_title(survey: Survey, sort: Sort, number: int) -> str:
    sorting = sorted_by(survey, sort)
    rows = sorting.rows(number)
    if sort == Sort.CMP:
        return f"CDP {sorting.cdps[rows.start]}"
    title = f"{SORT_LABELS[sort]} {number + 1} of {len(sorting)}"
    record = survey.columns["fldr"][sorting.traces[rows.start]] if "fldr" in survey.columns else 0
    return title + f", record {record}" * bool(
        sort == Sort.SHOT and record and record != number + 1
    )


def without_steps(flow: Flow) -> Flow:
    """With only what makes the traces fit to be seen and stacked: their gain, and their moveout."""
    steps = flow.preprocessing.steps
    return flow.without(
        *(type(step) for step in steps if not (step.is_gain or isinstance(step, RemoveNmo)))
    )


def compare_step(flow: Flow, kind: type[Step] | None, sort: Sort, number: int) -> StepComparison:
    """Across the step of that `kind`, or across them all. Any later gain is applied to both."""
    flow, listed = flow.single, flow.preprocessing
    early = flow.before(kind).preprocessing.active if kind else ()
    own = tuple(filter(None, [listed.running(kind)])) if kind else listed.active
    gains = [
        step for step in listed.active[len(early) :] if step.is_gain and type(step) is not kind
    ]

    def through(*steps: Step) -> Gather:
        return replace(flow, preprocessing=replace(listed, steps=steps)).sorted_gather(sort, number)

    def gained(gather: Gather) -> Samples:
        for step in gains:
            gather = step.apply(gather)
        return gather.samples

    given = through(*early)
    left = through(*early, *(step for step in own if kind or not step.is_gain)) if own else given
    # Gain that comes before a filter is part of the result, and cannot be put on afterwards.
    last = [step.is_gain for step in own if str(step) and not isinstance(step, TraceEdit)]
    after = gained(left) if kind or last == sorted(last) else through(*own).samples
    sorting = sorted_by(flow.survey, sort)
    rows = sorting.rows(number)
    places = sorting.cdps[rows].astype(np.float64) if sort == Sort.OFFSET else given.offsets
    steps = np.diff(places)
    spacing = float(np.median(steps[steps > 0])) if steps.any() else 1.0
    panels = [panel_of(each, places, given.time, spacing) for each in (gained(given), after)]
    if not (kind and (kind.is_gain or kind in _MOVING)):
        for step in own:
            given = (
                step.apply(given) if isinstance(step, _MOVING) and not step.varies_by_cmp else given
            )
        ratio = np.divide(
            gained(given), given.samples, np.zeros_like(after), where=given.samples != 0
        )
        panels.append(replace(panels[0], samples=(given.samples - left.samples) * ratio))
        if not any(isinstance(step, Agc) for step in gains) and kind is not Decon:
            panels[0] = replace(panels[0], sizes=panels[1].sizes)
            panels[2] = replace(panels[2], sizes=panels[1].sizes)
    hertz, spectra = _amplitude_spectra([panel.samples for panel in panels[:2]], given.time.step)
    return StepComparison(panels, given.traces, hertz, spectra)


def fk_panel(flow: Flow, sort: Sort, number: int) -> Panel:
    """What the fan is given, in dB over the floor, against wavenumber (1/m) and frequency (Hz)."""
    gather = flow.before(Fk).sorted_gather(sort, number)
    if any(step.is_gain for step in flow.preprocessing.active):  # Raw traces need it.
        gather = Agc.default_for(gather.time).apply(gather)
    if not (grid := regular_grid(gather.offsets)):
        raise InputError("This gather has too few traces for an f-k spectrum.", "Go to another.")
    (columns, dx), time = grid, gather.time
    plane = np.zeros((columns.max() + 1, time.size), np.float32)
    plane[columns] = gather.samples / peak(gather.samples)
    width = scipy.fft.next_fast_len(max(2 * len(plane), 128))
    plane *= scipy.signal.windows.tukey(len(plane) + 2, 0.2)[1:-1, None].astype(np.float32)
    # A wave that moves towards greater offsets gets a positive wavenumber.
    sizes = np.abs(scipy.fft.ifft(scipy.fft.rfft(plane), width, axis=0))
    decibels = 20 * np.log10(scipy.fft.fftshift(sizes, 0) / (sizes.max() or 1) + 1e-9) + FK_DECIBELS
    wavenumbers = scipy.fft.fftshift(scipy.fft.fftfreq(width, dx))
    down = Axis(0.0, 1 / (time.size * time.step), sizes.shape[1])
    return panel_of(decibels.clip(0).astype(np.float32), wavenumbers, down, 1 / (width * dx))


def radon_panel(flow: Flow, step: Demultiple, cdp: int) -> RadonPanel:
    gather = flow.before(Demultiple).gather(cdp)
    if not (found := step.transform(gather)):
        raise InputError("This CMP has too few traces for a Radon transform.", "Go to another.")
    radon, _, cuts = found
    # Its envelope, levelled down the panel, so that weak late multiples show.
    sizes = np.abs(scipy.signal.hilbert(radon.panel / peak(radon.panel)))
    level = scipy.ndimage.uniform_filter1d(sizes.max(axis=0), gather.time.size // 8 + 1)
    samples = (sizes / (level + 0.02 * level.max() + 1e-30)).astype(np.float32)
    spacing = float(radon.moveouts[1] - radon.moveouts[0])
    return RadonPanel(panel_of(samples, radon.moveouts, gather.time, spacing), cuts / step.cut)


def _amplitude_spectra(gathers: list[Samples], dt: float) -> tuple[Floats, list[Floats]]:
    """Mean power in dB below the greatest of all, smoothed over about 1 % of the band."""
    scale, size = max(map(peak, gathers)), gathers[0].shape[1]
    powers = [
        (np.abs(scipy.fft.rfft(each / scale)) ** 2).mean(axis=0, dtype=np.float64)
        for each in gathers
    ]
    powers = [scipy.ndimage.uniform_filter1d(power, size // 200 | 1).clip(0) for power in powers]
    top = max(power.max() for power in powers) or 1
    return scipy.fft.rfftfreq(size, dt), [10 * np.log10(power / top + 1e-12) for power in powers]
