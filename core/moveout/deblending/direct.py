"""Deblending by direct inversion (Wapenaar, van der Neut and Thorbecke)."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from moveout.data import Ints, Samples
from moveout.deblending.blending import BlendingOperator
from moveout.errors import InputError
from moveout.runtime import Progress, run_chunks, scipy

MAX_RECORDS = 2000  # Each frequency is a dense solve, whose cost is the cube of the records.
_DAMPING = 1e-4  # ε over the largest diagonal entry of Bᴴ Γ B, as published.
_CORE = 288  # Shots kept from each piece of a long line.
_MARGIN = 48  # Shots solved to each side of those and dropped, since a piece's ends are poor.
_MAX_GROWTH = 1.5  # Pieces that records make larger by this factor are given up for one solve.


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
    blending: BlendingOperator,
    records: Samples,
    slowness: float,
    highest: float,
    progress: Progress,
) -> Samples:
    """P[shot, receiver, time] from the blended P' = `records[record, receiver, time]`.

        P = P' (Bᴴ Γ B + ε I)⁻¹ Bᴴ Γ        Γ[s, r] = sin(ω d / c) / (π d),  d = x_s - x_r

    at each frequency, where B[s, record] = a_s exp(-iω τ_s) blends and Γ keeps the wavenumbers
    that waves can have. `slowness` is 1 / c in samples a metre. Above `highest` cycles a sample,
    the result is zero.
    """
    needed = max(blending.length, blending.samples + int(blending.delays.max()) + 1)
    size = scipy.fft.next_fast_len(needed + blending.samples // 8, real=True)
    omegas = 2 * np.pi * scipy.fft.rfftfreq(size)[: int(highest * size) + 1]
    spectra = scipy.fft.rfft(records, size)[..., : len(omegas)].transpose(2, 0, 1).copy()
    count, shape = len(blending.x), (blending.record_count, len(blending.x))
    distances, where = np.unique(np.abs(blending.x[:, None] - blending.x), return_inverse=True)
    where = where.reshape(count, count)
    solved = np.zeros((len(omegas), count, spectra.shape[2]), "c8")
    amplitudes = 1 if blending.amplitudes is None else blending.amplitudes
    damping = _DAMPING * blending.energies.max() * omegas[-1] * slowness / np.pi * np.eye(shape[0])

    def solve(part: slice) -> None:
        for k, omega in list(enumerate(omegas))[1:][part]:
            # Beyond the shots' own Nyquist wavenumber there is no band left to limit.
            band = min(omega * slowness / np.pi, 1 / blending.spacing)
            gamma = (band * np.sinc(band * distances))[where]
            codes = amplitudes * np.exp(-1j * omega * blending.delays)
            blend = scipy.sparse.csr_array((codes, (blending.records, np.arange(count))), shape)
            gamma_b = (blend @ gamma).conj().T
            weights = np.linalg.solve(blend @ gamma_b + damping, spectra[k])
            solved[k] = gamma_b.astype(np.complex64) @ weights.astype(np.complex64)

    run_chunks(solve, len(omegas) - 1, 8, progress)
    shots = np.empty((count, spectra.shape[2], blending.samples), np.float32)
    for shot, traces in enumerate(shots):
        traces[:] = scipy.fft.irfft(solved[:, shot].T, size)[:, : blending.samples]
    return shots
