"""The demo: a marine line over the earth of `synthetic.earth`."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Ints, Samples
from moveout.runtime import Progress, scipy, silent
from moveout.synthetic import earth
from moveout.synthetic.kirchhoff import model_traces, ricker_spectrum

TITLE = "MOVEOUT DEMO LINE: SYNTHETIC MARINE CMP GATHERS, KIRCHHOFF MODELLING"
CMPS = 320
CMP_SPACING = 12.5
OFFSETS = np.arange(50, 2001, 50)
TIME = Axis(0.0, 0.004, 701)
_FREQUENCY = 28.0  # Hz, the Ricker wavelet's peak.
_NOISE = 0.028  # Rms: as strong as the thin beds, and well below the main reflectors.
_SEED = 7


@dataclass(frozen=True, eq=False)
class DemoLine:
    """Traces, their headers under SU's field names, and lines for a text header."""

    samples: Samples
    time: Axis
    headers: dict[str, Ints]
    description: list[str]


def model_demo_line(progress: Progress = silent, as_shots: bool = False) -> DemoLine:
    """`as_shots` keeps sources and receivers to stations 25 m apart, and has less noise."""
    rng = np.random.default_rng(_SEED)
    x = np.arange(-1400, CMPS * CMP_SPACING + 1400, 5.0)
    main = earth.horizons(x)
    reflectors = [*main, *earth.thin_beds(main, rng), earth.water_multiple(main[0])]
    cdps, offsets = np.repeat(np.arange(1, CMPS + 1), len(OFFSETS)), np.tile(OFFSETS, CMPS)
    if as_shots:
        offsets = offsets - 25 * (1 - cdps % 2)
    midpoints = (cdps - 1).astype(np.float64) * CMP_SPACING
    distances = offsets.astype(np.float64)
    samples = model_traces(reflectors, x, midpoints, distances, TIME, _FREQUENCY, progress)
    samples += _noise(len(samples), rng) / (10 if as_shots else 1)
    headers = {
        "cdp": cdps,
        "cdpt": np.tile(np.arange(1, len(OFFSETS) + 1), CMPS),
        "offset": offsets,
        "scalco": np.full_like(cdps, -10),
        "counit": np.ones_like(cdps),
        "sx": np.rint(10 * (midpoints - offsets / 2)).astype(np.int64),
        "gx": np.rint(10 * (midpoints + offsets / 2)).astype(np.int64),
    }
    return DemoLine(samples, TIME, headers, _description())


def _noise(traces: int, rng: np.random.Generator) -> Samples:
    """Band-limited noise, whose level differs from trace to trace and grows with time."""
    white = rng.standard_normal((traces, TIME.size), np.float32)
    band = ricker_spectrum(scipy.fft.rfftfreq(TIME.size, TIME.step), _FREQUENCY) ** 0.6
    noise: Samples = scipy.fft.irfft(scipy.fft.rfft(white) * band.astype(np.float32), TIME.size)
    noise *= _NOISE / noise.std() * rng.lognormal(0, 0.15, (traces, 1))
    noise *= np.linspace(0.5, 1.4, TIME.size)
    return noise


def _description() -> list[str]:
    lines = [
        TITLE,
        f"{CMPS} CMPS {CMP_SPACING} M APART, OFFSETS {OFFSETS[0]} TO {OFFSETS[-1]} M, "
        f"{_FREQUENCY:g} HZ RICKER",
        "SEVEN LAYERS, AN ANTICLINE, A FAULT, A WATER-BOTTOM MULTIPLE AND NOISE",
        "INTERVAL VELOCITIES (M/S): " + " ".join(f"{v:g}" for v in earth.INTERVAL_VELOCITIES),
    ]
    for cdp in (1, 101, 161, 320):
        true = earth.horizons(np.array([(cdp - 1) * CMP_SPACING]))
        lines.append(f"CDP {cdp:3} T0 (S)    " + " ".join(f"{h.time[0]:6.3f}" for h in true))
        lines.append("        VRMS (M/S)" + " ".join(f"{h.velocity[0]:6.0f}" for h in true))
    return lines
