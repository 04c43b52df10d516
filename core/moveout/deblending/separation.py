"""Separate the shots of a blended survey, a gather at a time."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.deblending import direct
from moveout.deblending.acquisition import Acquisition
from moveout.deblending.median import MOST_DIPS, vector_median
from moveout.deblending.settings import DeblendSettings, GatherSort, Separator
from moveout.deblending.sparse import invert_sparsely
from moveout.errors import InputError
from moveout.runtime import THREADS, Progress, run_chunks, silent, stage

_MIN_SHOTS = 5  # In a gather. Fewer cannot show what is coherent.
_CMP_SAMPLES = 4_000_000  # Cut from the records at once, for as many CMPs as that makes.
# The top of the band, in dB below the peak: where aliasing would show, and what each solver keeps.
_ALIASING_DB, _SPARSE_DB, _DIRECT_DB = 20, 60, 80


def gathers_for(acquisition: Acquisition, settings: DeblendSettings) -> list[Ints]:
    """The traces of each gather that the method works on."""
    return acquisition.cmp_gathers if _on_cmps(settings) else acquisition.gathers


def check(acquisition: Acquisition, settings: DeblendSettings) -> list[str]:
    """Refuse a geometry that the method cannot take, and return warnings."""
    if settings.method == Separator.PSEUDO:
        return []
    if settings.method == Separator.MEDIAN:
        _dip_step(acquisition, settings)
    if _on_cmps(settings):
        return _check_fold(acquisition, settings)
    largest = acquisition.blending(max(acquisition.gathers, key=len))[0]
    if len(np.unique(largest.x)) < _MIN_SHOTS:
        raise InputError(
            f"No receiver position hears {_MIN_SHOTS} shots, so none can be told apart.",
            "Receivers must keep to fixed stations, and the schedule give each source's x.",
        )
    if settings.method != Separator.DIRECT:
        return []
    if largest.record_count == 1:
        raise InputError(
            "Direct inversion needs grouped records, and this is one continuous record.",
            "Use sparse inversion or the median.",
        )
    limit = direct.aliasing_limit(largest, settings.velocity)
    if (band := acquisition.highest(_ALIASING_DB) / acquisition.dt) <= limit:
        return []
    return [
        f"The data's band reaches {band:.0f} Hz, past direct inversion's aliasing limit of "
        f"{limit:.0f} Hz, so false reflectors may appear. Use sparse inversion."
    ]


def separate(
    acquisition: Acquisition,
    settings: DeblendSettings,
    gathers: Sequence[Ints],
    progress: Progress = silent,
) -> Iterator[tuple[Ints, Samples]]:
    """Yield trace numbers and samples[trace, time] in batches, for `gathers` from `gathers_for`.

    Pseudo-deblending is Bᴴ d over Σ a² of the shots blended, which at amplitudes a of 1 is their
    number. The other methods are those of `direct`, `median` and `sparse`.
    """
    if settings.method == Separator.DIRECT:
        slowness, highest = (
            1 / (settings.velocity * acquisition.dt),
            acquisition.highest(_DIRECT_DB),
        )
        yield from direct.invert_directly(acquisition, gathers, slowness, highest, progress)
        return
    if _on_cmps(settings):
        yield from _filter_cmps(acquisition, settings, gathers, progress)
        return
    period, highest, step = acquisition.period, acquisition.highest(_SPARSE_DB), 4 * THREADS
    median = _median(acquisition, settings) if settings.method == Separator.MEDIAN else None
    continuous = len(np.unique(acquisition.records)) == len(acquisition.gathers)
    found: dict[int, Samples] = {}

    def separate_gather(traces: Ints) -> Samples:
        blending, rows = acquisition.blending(traces)
        records = acquisition.read(rows)
        if settings.method == Separator.PSEUDO:
            fold = blending.overlap if continuous else blending.energies[:, None]
            return blending.adjoint((records / fold).astype(np.float32))
        if not blending.overlaps:
            return blending.cut(records)
        if median:
            return median(blending.cut(records), blending.x)
        return invert_sparsely(blending, records, settings.iterations, period, highest)

    for first in range(0, len(gathers), step):

        def work(part: slice, first: int = first) -> None:
            found[first + part.start] = separate_gather(gathers[first + part.start])

        count = min(step, len(gathers) - first)
        run_chunks(
            work, count, 1, stage(progress, first / len(gathers), (first + count) / len(gathers))
        )
        yield from ((gathers[number], found.pop(number)) for number in sorted(found))


def _on_cmps(settings: DeblendSettings) -> bool:
    return settings.works_on == GatherSort.CMP


def _check_fold(acquisition: Acquisition, settings: DeblendSettings) -> list[str]:
    folds = np.array([len(traces) for traces in acquisition.cmp_gathers])
    if folds.max() < _MIN_SHOTS:
        raise InputError(
            f"No CMP has {_MIN_SHOTS} traces, so its shots cannot be told apart.",
            "Take the median on receiver gathers.",
        )
    if (share := folds[folds < settings.traces].sum() / folds.sum()) < 0.25:
        return []
    return [
        f"{share:.0%} of the traces are in CMPs of fewer than {settings.traces}, where bursts "
        "may stay. Try receiver gathers."
    ]


def _median(
    acquisition: Acquisition, settings: DeblendSettings
) -> Callable[[Samples, Floats], Samples]:
    """The filter of a gather, whose traces are at those places (m)."""
    period, slope = acquisition.period, 1 / (settings.velocity * acquisition.dt)
    choices = settings.norm, settings.vector_length, _dip_step(acquisition, settings)
    return lambda gather, x: vector_median(gather, x, settings.traces, period, slope, *choices)


def _dip_step(acquisition: Acquisition, settings: DeblendSettings) -> float | None:
    """In samples a metre. "A trace" is the usual distance between those of the fullest gather."""
    if settings.dip_step is None:
        return None
    places = acquisition.offsets if _on_cmps(settings) else acquisition.x
    assert places is not None
    steps = np.diff(np.unique(places[max(gathers_for(acquisition, settings), key=len)]))
    spacing = float(np.median(steps)) if len(steps) else 1.0
    steepest = spacing / settings.velocity
    if round(steepest / settings.dip_step) > MOST_DIPS:
        raise InputError(
            f"A dip step of {settings.dip_step:g} s makes over {MOST_DIPS} trial dips each way.",
            f"Give one from {1.01 * steepest / MOST_DIPS:.3g} to {steepest:.3g} s.",
        )
    return settings.dip_step / acquisition.dt / spacing


def _filter_cmps(
    acquisition: Acquisition, settings: DeblendSettings, gathers: Sequence[Ints], progress: Progress
) -> Iterator[tuple[Ints, Samples]]:
    median, offsets = _median(acquisition, settings), acquisition.offsets
    assert offsets is not None
    step = max(_CMP_SAMPLES // (max(map(len, gathers)) * acquisition.samples), 1)

    def filtered(batch: Sequence[Ints], progress: Progress) -> tuple[Ints, Samples]:
        traces, edges = np.concatenate(batch), np.cumsum([0, *map(len, batch)])
        samples = acquisition.pseudo_deblended(traces)

        def work(part: slice) -> None:
            rows = slice(edges[part.start], edges[part.stop])
            if rows.stop - rows.start > 2:  # Of two traces, neither is the odd one out.
                samples[rows] = median(samples[rows], offsets[traces[rows]])

        if acquisition.overlaps:
            run_chunks(work, len(batch), 1, progress)
        return traces, samples

    for first in range(0, len(gathers), step):
        done = first / len(gathers), min((first + step) / len(gathers), 1)
        yield filtered(gathers[first : first + step], stage(progress, *done))


def decibels(signal: float, error: float) -> float:
    """The signal-to-noise ratio 10 log10(signal / error) of two energies, 150 dB at most."""
    return float(10 * np.log10(max(signal, 1e-300) / max(error, 1e-15 * signal, 1e-300)))
