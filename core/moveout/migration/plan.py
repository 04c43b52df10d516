"""The grids of a velocity continuation, and what it will cost."""

import math
import time as clock
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

import numpy as np

from moveout.data import Axis, Floats, Ints, Survey, signal_time, significant
from moveout.errors import InputError
from moveout.migration.binning import offset_classes
from moveout.migration.packing import AMPLITUDES, COHERENCE
from moveout.migration.settings import MigrationSettings
from moveout.runtime import THREADS, scipy
from moveout.spectra import MIGRATION_MEASURES, SEMBLANCE
from moveout.velocity.scanning import group_size

MAX_MEMORY, MAX_DISK = 24e9, 2e12  # Bytes. A larger run is refused.
_MIN_CMPS = 8
_MIN_PIECE = 256  # Midpoints. Shorter pieces save memory, but repeat more in their margins.
_MAX_CYCLES = 0.36  # A sample, at the top of the band after thinning: room below Nyquist's 0.5.
_APERTURE_RATIO = 0.29  # sin 35° / 2: times v t, the lateral move of a 35° dip.
# Room in t² for energy that migrates above time zero, as a share of the record's.
PADDING = 0.5
_MAX_WINDOW = 101
_GATHER_BYTES = 40e6  # Of the image gathers that threads may hold between them, unless one is more.


@dataclass(frozen=True)
class MigrationCost:
    seconds: float
    memory: float
    disk: float

    def __str__(self) -> str:
        seconds = max(self.seconds, 1)
        span = f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"
        return f"about {span}, {_bytes(self.memory)} of memory and {_bytes(self.disk)} of disk"


@dataclass(frozen=True, eq=False)
class MigrationPlan:
    """Cubes are [velocity, midpoint, time], with a midpoint at each of `cdps`, gaps included.

    Their `time` is the input's, thinned to the band. The line is taken in pieces of `piece`
    midpoints, each read with `margin` more on both sides and transformed at length `wavenumbers`.
    The velocity field is fitted to the mean spectrum of each `group` of midpoints.
    """

    migration: MigrationSettings
    cdps: Ints
    spacing: float
    offsets: Floats
    time: Axis
    earliest: float
    aperture: float
    piece: int
    margin: int
    wavenumbers: int
    frequencies: int
    group: int

    @property
    def velocity(self) -> Axis:
        return self.migration.scan.velocity

    @property
    def period(self) -> float:
        """The length of the padded t² axis."""
        return (1 + PADDING) * self.time.end**2

    @property
    def window(self) -> int:
        return max(self.time.odd_samples(self.migration.window), 3)

    @property
    def pieces(self) -> list[range]:
        every = range(len(self.cdps))
        return [every[first : first + self.piece] for first in every[:: self.piece]]

    def with_margins(self, piece: range) -> range:
        """The midpoints whose traces can migrate into `piece`."""
        return range(len(self.cdps))[max(piece.start - self.margin, 0) : piece.stop + self.margin]

    def midpoint_index(self, cdp: float) -> int:
        return int(np.abs(self.cdps - cdp).argmin())

    @property
    def gather_bytes(self) -> int:
        """Of the image gathers of a piece at one velocity, with their margins."""
        return 4 * self.piece * len(self.offsets) * (self.time.size + 150)

    @property
    def velocities_at_once(self) -> int:
        """Threads take a velocity each where there is room, and else share one."""
        return min(max(int(_GATHER_BYTES / self.gather_bytes), 1), THREADS)

    def cost(self, measures: Collection[str]) -> MigrationCost:
        """A rough model, which counts each stage's work in points of a transform timed here.

        The memory is what the run adds to the program's own.
        """
        classes, count, pieces = len(self.offsets), self.velocity.size, len(self.pieces)
        spectrum, size = 8 * self.frequencies * self.wavenumbers, self.time.size
        traces = count * len(self.cdps)
        points = pieces * (self.wavenumbers + self.piece) * self.frequencies * classes
        scans = classes * (0.1 + 0.1 * ("bds" in measures))
        scans += ("svd" in measures) * (self.window**3 / 110 + self.window * classes / 60)
        binned = classes * sum(len(self.with_margins(piece)) for piece in self.pieces)
        return MigrationCost(
            (points * (0.55 * count + 20) + traces * size * scans) * _seconds_per_point() / THREADS,
            (0.53 * classes + THREADS) * spectrum + self.velocities_at_once * self.gather_bytes,
            (binned + traces + traces / self.group) * AMPLITUDES.row_bytes(size)
            + traces * len({SEMBLANCE, *measures}) * COHERENCE.row_bytes(size),
        )


def check_line(survey: Survey, work: str = "Migration") -> float:
    """The CMP spacing of a line that is fit for such `work`."""
    cdps = survey.cdps
    for unfit, cause, remedy in (
        (
            len(cdps) < _MIN_CMPS,
            f"{work} needs at least {_MIN_CMPS} CMPs, and this file has {len(cdps)}.",
            "Open a prestack line. A single CMP can only be picked for stacking velocities.",
        ),
        (
            len(offset_classes(survey.index, 3)) < 3,
            "The line has too few different offsets to measure velocity.",
            "Open a prestack line with at least three.",
        ),
        (
            cdps[-1] - cdps[0] > 4 * len(cdps) * survey.index.step,
            "Most CDP numbers between the first and the last have no traces.",
            "Take one continuous stretch at a time.",
        ),
        (survey.time.end <= 0, "The traces end before time zero.", "Mend the recording delay."),
        (
            not survey.cdp_spacing,
            "The file gives no coordinates from which to tell the CMP spacing.",
            "Give it with --cdp-spacing, or in the window under Parameters › Traces.",
        ),
    ):
        if unfit:
            raise InputError(cause, remedy, survey.path)
    return survey.cdp_spacing or 0


def plan_migration(survey: Survey, migration: MigrationSettings) -> MigrationPlan:
    """The grids for `migration`. In t², frequency f at time t becomes f / 2t, which sets Ω's."""
    index, time, spacing = survey.index, signal_time(survey), check_line(survey)
    count = round((index.cdps[-1] - index.cdps[0]) / index.step) + 1
    offsets = offset_classes(index, migration.offset_classes)
    if (migration.earliest or 0) >= time.end / 2:
        raise InputError(
            "The earliest time lies too far down.", "Give one in the traces' upper half."
        )
    highest = min(migration.highest, 0.5 / time.step)
    stride = max(int(_MAX_CYCLES / (highest * time.step)), 1)
    thinned = Axis(time.start, time.step * stride, -(-(time.size - 1) // stride) + 1)
    earliest = migration.earliest or max(thinned.end / 10, time.start)
    enough = _APERTURE_RATIO * (migration.vmin + migration.vmax) / 2 * thinned.end
    aperture = min(migration.aperture or enough, count * spacing)
    margin = math.ceil((aperture + offsets[-1] / 4) / spacing)
    pieces = max(round(count / max(2 * margin, _MIN_PIECE)), 1)
    group = group_size(survey)
    piece = count if pieces == 1 else -(-count // (pieces * group)) * group
    # A lone piece needs room only for what wraps round, which its two ends share.
    wavenumbers = scipy.fft.next_fast_len(piece + margin * min(pieces, 2), real=True)
    cycles = highest / (2 * earliest) * (1 + PADDING) * thinned.end**2
    plan = MigrationPlan(
        migration, index.cdps[0] + index.step * np.arange(count), spacing, offsets, thinned,
        earliest, aperture, piece, margin, wavenumbers,
        scipy.fft.next_fast_len(min(max(math.ceil(cycles), 16), 10**8), real=True), group,
    )  # fmt: skip
    cost = plan.cost(MIGRATION_MEASURES)
    if plan.window > min(_MAX_WINDOW, thinned.size):
        raise InputError("The window is too long for the band.", "Give 1 to 1.5 dominant periods.")
    if cost.memory > MAX_MEMORY or cost.disk > MAX_DISK:
        raise InputError(
            f"This migration would take {cost}.",
            "Take fewer velocities or offset classes, a later earliest time or a smaller aperture.",
        )
    return plan


@cache
def _seconds_per_point() -> float:
    values, times = np.ones((256, 512), np.complex64), []
    for _ in range(5):
        start = clock.perf_counter()
        scipy.fft.ifft(values, axis=0)
        times.append(clock.perf_counter() - start)
    return min(times) / values.size


def _bytes(count: float) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{significant(count / 1e6):g} MB"
