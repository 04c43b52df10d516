"""Deblending by direct inversion (Wapenaar, van der Neut and Thorbecke)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from moveout.data import ComplexSamples, Floats, Ints, Samples
from moveout.deblending.acquisition import Acquisition
from moveout.deblending.blending import BlendingOperator
from moveout.deblending.sliding_cholesky import APPEND, REMOVE, SOLVE, Shots, solve_in_turn
from moveout.errors import InputError
from moveout.runtime import Progress, run_chunks, scipy, stage
from moveout.runtime.simd import LANES, whole_vectors

MAX_RECORDS = 2000  # Each frequency is a dense solve, whose cost is the cube of the records.
_DAMPING = 1e-4  # ε over the largest diagonal entry of Bᴴ Γ B, as published.
_CORE = 288  # Shots kept from each piece of a long line.
_MARGIN = 48  # Shots solved to each side of those and dropped, since a piece's ends are poor.
_MAX_GROWTH = 1.5  # Pieces that records make larger by this factor are given up for one solve.
_BATCH_SAMPLES = 12_000_000  # Of the shots that are solved for at once. Bounds memory.
_SAME_PLACE = 0.01  # Shot spacings. Nearer shots would lose their distance in rounding.


def aliasing_limit(blending: BlendingOperator, velocity: float) -> float:
    """c / (2 n Δs) in Hz, for slowest apparent velocity c and n shots a record, Δs apart."""
    return velocity * blending.record_count / (2 * len(blending.x) * blending.spacing)


def pieces(blending: BlendingOperator) -> Iterator[tuple[slice, Ints]]:
    """Runs of shots, each with all the shots that must be solved along with it."""
    count, records = len(blending.x), blending.records
    edges = np.linspace(0, count, -(-max(count - 2 * _MARGIN, 1) // _CORE) + 1).astype(int).tolist()
    found = []
    for first, stop in pairwise(edges):
        near = records[max(first - _MARGIN, 0) : stop + _MARGIN]
        found.append((slice(first, stop), np.flatnonzero(np.isin(records, near))))
    # Records of shots from all along the line tie it into one piece.
    if any(len(shots) > _MAX_GROWTH * (_CORE + 2 * _MARGIN) for _, shots in found):
        found = [(slice(0, count), np.arange(count))]
        if blending.record_count > MAX_RECORDS:
            raise InputError(
                f"Direct inversion takes {MAX_RECORDS:,} records of far-flung shots at most.",
                "Use sparse inversion.",
            )
    yield from found


def invert_directly(
    acquisition: Acquisition,
    gathers: Sequence[Ints],
    slowness: float,
    highest: float,
    progress: Progress,
) -> Iterator[tuple[Ints, Samples]]:
    """Trace numbers and samples[trace, time] of these receiver `gathers`, a piece at a time.

        P = P' (Bᴴ Γ B + ε I)⁻¹ Bᴴ Γ        Γ[s, r] = sin(ω d / c) / (π d),  d = x_s - x_r

    at each frequency, where P' is blended, B[s, record] = a_s exp(-iω τ_s) blends, and Γ keeps the
    wavenumbers that waves can have. `slowness` is 1 / c in samples a metre. Above `highest` cycles
    a sample, the result is zero.
    """
    jobs = [
        (traces[shots], (shots >= core.start) & (shots < core.stop))
        for traces in gathers
        for core, shots in pieces(acquisition.blending(traces)[0])
    ]
    jobs.sort(key=lambda job: acquisition.x[job[0][[0, -1]]].sum())  # So that neighbours are alike.
    solver = _Solver(acquisition, slowness, highest)
    step = max(_BATCH_SAMPLES // (max(len(traces) for traces, _ in jobs) * acquisition.samples), 1)
    for first in range(0, len(jobs), step):
        batch = jobs[first : first + step]
        part = stage(progress, first / len(jobs), (first + len(batch)) / len(jobs))
        found = solver.separated([traces for traces, _ in batch], part)
        yield from (
            (traces[kept], each[kept]) for (traces, kept), each in zip(batch, found, strict=True)
        )


class _Solver:
    def __init__(self, acquisition: Acquisition, slowness: float, highest: float) -> None:
        self._acquisition, samples = acquisition, acquisition.samples
        fullest = acquisition.blending(max(acquisition.gathers, key=len))[0]
        needed = max(acquisition.length, samples + int(acquisition.delays.max()) + 1)
        self._size = scipy.fft.next_fast_len(needed + samples // 8, real=True)
        self._count = int(highest * self._size) + 1
        self._omegas = 2 * np.pi / self._size * np.arange(whole_vectors(self._count))
        bands = self._omegas * slowness / np.pi
        # Beyond the shots' own Nyquist wavenumber there is no band left to limit.
        self._bands = bands.clip(max=1 / fullest.spacing)
        self._damping = _DAMPING * fullest.energies.max() * bands[max(self._count - 1, 1)]
        places, self._place = np.unique(acquisition.x, return_inverse=True)
        apart = np.diff(places, prepend=-np.inf) > _SAME_PLACE * fullest.spacing
        self._places = places[apart][apart.cumsum() - 1] - places[0]

    def separated(self, gathers: Sequence[Ints], progress: Progress) -> list[Samples]:
        """[shot, time] of each of these gathers, or pieces of them."""
        acquisition, order = self._acquisition, _RecordOrder(self._acquisition)
        jobs = [order.add(traces) for traces in gathers]
        sides = np.zeros((order.rows, 2, len(self._omegas)), np.float32)
        shots = np.concatenate(order.records)
        x, firsts = self._places[self._place[shots]], np.cumsum([0, *map(len, order.records)])
        codes = np.exp(-1j * np.outer(acquisition.delays[shots], self._omegas)).astype("c8")
        if acquisition.amplitudes is not None:
            codes *= acquisition.amplitudes[shots, None]
        phases = np.exp(1j * np.pi * np.outer(x, self._bands)).astype("c8")
        steps, found = np.array(order.steps, np.int64), dict[int, Samples]()

        def read(which: slice) -> None:
            rows, blended, *_ = jobs[which.start]
            spectra = scipy.fft.rfft(acquisition.read(blended), self._size)[:, : self._count]
            sides[rows, 0, : self._count], sides[rows, 1, : self._count] = (
                spectra.real,
                spectra.imag,
            )

        def solve(lanes: slice) -> None:
            own, turns = (
                np.stack([a[:, lanes].real, a[:, lanes].imag], 1) for a in (codes, phases)
            )
            known = Shots(firsts, x, own, turns, self._bands[lanes].astype(np.float32))
            solve_in_turn(steps, order.most, known, self._damping, sides, lanes.start)

        def spread(which: slice) -> None:
            *_, row_of, own = jobs[which.start]
            weights = (sides[row_of, 0] + 1j * sides[row_of, 1]) * codes[own].conj()
            spectra = self._band_limited(weights, x[own], phases[own])[:, : self._count]
            found[which.start] = scipy.fft.irfft(spectra, self._size)[
                :, : acquisition.samples
            ].copy()

        run_chunks(read, len(jobs), 1, stage(progress, 0, 0.1))
        run_chunks(solve, len(self._omegas), LANES, stage(progress, 0.1, 0.5))
        run_chunks(spread, len(jobs), 1, stage(progress, 0.5, 1))
        return [found[number] for number in range(len(jobs))]

    def _band_limited(
        self, values: ComplexSamples, x: Floats, phases: ComplexSamples
    ) -> ComplexSamples:
        """Γ values, of [shot, frequency]. By sin(a - b), one real matrix serves each frequency."""
        distances = (x[:, None] - x).astype(np.float32)
        matrix = np.divide(1 / np.pi, distances, out=np.zeros_like(distances), where=distances != 0)
        cosine, sine = (
            (matrix @ (values * part).view(np.float32)).view(np.complex64)
            for part in (phases.real, phases.imag)
        )
        same = np.unique(x, return_inverse=True)[1]
        if same.max() < len(x) - 1:  # Shots at one place.
            values = ((same[:, None] == same).astype(np.float32) @ values.view("f4")).view("c8")
        return np.asarray(
            phases.imag * cosine - phases.real * sine + self._bands.astype("f4") * values
        )


class _RecordOrder:
    """The `steps` that take one factor through a run of gathers.

    `records` are those that they name, each as the traces of the first receiver to have it.
    """

    def __init__(self, acquisition: Acquisition) -> None:
        self._acquisition, self._held = acquisition, list[int]()
        self._numbers, self._firsts = dict[tuple[bytes, int], int](), [0]
        self.records, self.steps = list[Ints](), list[tuple[int, int]]()
        self.rows = self.most = 0

    def add(self, traces: Ints) -> tuple[slice, Ints, Ints, Ints]:
        """The gather's rows of right sides and their blended traces, and each shot's row and its
        place among the shots of `records`.
        """
        acquisition = self._acquisition
        order = np.argsort(acquisition.records[traces], kind="stable")
        blended, starts, sizes = np.unique(
            acquisition.records[traces[order]], return_index=True, return_counts=True
        )
        codes = acquisition.x, acquisition.delays, acquisition.amplitudes
        table = np.stack([each[traces[order]] for each in codes if each is not None], axis=1)
        own, seen = dict[int, int](), Counter[bytes]()
        for n, (start, stop) in enumerate(pairwise([*starts.tolist(), len(traces)])):
            seen[key := table[start:stop].tobytes()] += 1  # A record may have been shot twice.
            number = self._numbers.setdefault((key, seen[key]), len(self.records))
            if number == len(self.records):
                self.records.append(traces[order[start:stop]])
                self._firsts.append(self._firsts[-1] + stop - start)
            own[number] = n
        self._hold([*own])
        rows = slice(self.rows, self.rows + len(own))
        self.steps.append((SOLVE, rows.start))
        self.rows, self.most = rows.stop, max(self.most, len(own))
        held, back = np.array([own[number] for number in self._held]), np.argsort(order)
        shots = np.repeat([self._firsts[n] for n in own] - starts, sizes) + np.arange(len(traces))
        return rows, blended[held], np.repeat(rows.start + held.argsort(), sizes)[back], shots[back]

    def _hold(self, wanted: list[int]) -> None:
        kept = set(wanted) & set(self._held)
        if 4 * len(kept) < 3 * len(self._held):  # A new factor is then the quicker.
            kept = set()
        places = reversed(list(enumerate(self._held)))
        self.steps += [(REMOVE, place) for place, number in places if number not in kept]
        new = [number for number in wanted if number not in kept]
        self.steps += [(APPEND, number) for number in new]
        self._held = [number for number in self._held if number in kept] + new
