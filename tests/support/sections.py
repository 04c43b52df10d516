"""Sections of known phase."""

import numpy as np
from scipy.ndimage import convolve1d
from scipy.signal import hilbert

from moveout.data import Axis
from support.gathers import ricker

TIME = Axis(0, 0.002, 1001)
PHASES = {
    "constant": lambda x, t: 35 + 0 * (x + t),
    "ramp": lambda x, t: 100 * t - 50 + 0 * x,
    "lateral": lambda x, t: 30 * np.sin(2 * np.pi * x) + 40 * (t - 0.5),
    "through 90°": lambda x, t: 50 + 60 * t + 30 * x,
}


def rotated(section, degrees):
    angle = np.radians(degrees)
    return section * np.cos(angle) + hilbert(section, 4096)[:, : section.shape[1]].imag * np.sin(
        angle
    )


def section(kind, phase, traces=200, seed=0):
    """The data, the zero-phase section, and the degrees that take one to the other."""
    random, shape = np.random.default_rng(seed), (traces, TIME.size)
    reflectivity = {
        "sparse": lambda: random.standard_normal(shape) * (random.random(shape) < 0.03),
        "dense": lambda: random.laplace(size=shape),
        "gaussian": lambda: random.standard_normal(shape),
    }[kind]()
    lags = TIME.step * np.arange(-40, 41)
    clean = convolve1d(reflectivity, ricker(lags, 30) + ricker(lags, 60), mode="constant")
    degrees = PHASES[phase](np.linspace(0, 1, traces)[:, None], np.linspace(0, 1, TIME.size))
    noise = 0.05 * clean.std() * random.standard_normal(shape)
    return np.float32(rotated(clean, -degrees) + noise), clean, degrees


def error(found, true):
    return np.abs((found - true + 90) % 180 - 90)
