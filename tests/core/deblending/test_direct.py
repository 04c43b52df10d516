"""Direct inversion, with its one factor for all receivers, against a dense solve for each."""

import numpy as np
import pytest
import scipy.fft

from moveout.deblending.acquisition import Acquisition
from moveout.deblending.direct import invert_directly
from moveout.runtime import silent

SHOTS, SAMPLES, LENGTH, SLOWNESS, HIGHEST = 60, 64, 100, 0.125, 0.3


def acquisition_hearing(spreads):
    """Each receiver hears its own records, of two shots each. Two shots stand at one place."""
    random = np.random.default_rng(0)
    x, delays = 5.0 * np.arange(SHOTS), random.uniform(0, 35, SHOTS)
    x[21], amplitudes = x[20], random.choice([-1.0, 0.7, 1.0], SHOTS)
    shots = np.concatenate([np.ravel([[2 * n, 2 * n + 1] for n in heard]) for heard in spreads])
    receivers = np.repeat(np.arange(len(spreads)), [2 * len(heard) for heard in spreads])
    blended = random.standard_normal((len(shots) // 2, LENGTH), np.float32)
    return Acquisition(
        x[shots], receivers, delays[shots], np.arange(len(shots)) // 2, SAMPLES, LENGTH, 0.004,
        blended.__getitem__, amplitudes[shots],
    )  # fmt: skip


def dense(acquisition, traces):
    blending, rows = acquisition.blending(traces)
    size = scipy.fft.next_fast_len(LENGTH + SAMPLES // 8, real=True)
    omegas = 2 * np.pi * np.arange(int(HIGHEST * size) + 1) / size
    spectra, found = np.fft.rfft(acquisition.read(rows), size), []
    fullest = acquisition.blending(max(acquisition.gathers, key=len))[0]
    damping = 1e-4 * fullest.energies.max() * omegas[-1] * SLOWNESS / np.pi * np.eye(len(rows))
    for omega, spectrum in zip(omegas, spectra.T, strict=False):
        band = omega * SLOWNESS / np.pi
        gamma = band * np.sinc(band * (blending.x[:, None] - blending.x))
        codes = blending.amplitudes * np.exp(-1j * omega * blending.delays)
        blend = (blending.records == np.arange(len(rows))[:, None]) * codes
        back = gamma @ blend.conj().T
        found.append(back @ np.linalg.solve(blend @ back + damping, spectrum))
    return np.fft.irfft(np.transpose(found), size)[:, :SAMPLES]


@pytest.mark.parametrize(
    "spreads",
    [
        [range(30)] * 3,
        [range(max(first, 0), min(first + 16, 30)) for first in range(-12, 27, 2)],
        [range(20), [*range(7), *range(9, 21)], [*range(20), 3], range(22, 30)],
    ],
    ids=["fixed", "rolling", "with gaps and a record shot twice"],
)
def test_each_receiver_gets_what_a_solve_of_its_own_gives(spreads):
    acquisition = acquisition_hearing(spreads)
    found = [*invert_directly(acquisition, acquisition.gathers, SLOWNESS, HIGHEST, silent)]
    assert len(found) == len(spreads)
    for traces, samples in found:
        expected = dense(acquisition, traces)
        assert np.linalg.norm(samples - expected) < 0.01 * np.linalg.norm(expected)
