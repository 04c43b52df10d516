"""Which uncertainty vectors are drawn when there is no room for all."""

import numpy as np

from moveout.display.uncertainty import UncertaintyVectors


def test_a_strong_reflector_among_thin_beds_keeps_its_vector():
    times = np.arange(0.5, 2.0, 0.05)
    strengths = np.where(np.isin(times.round(2), [0.8, 1.6]), 1.0, 0.1)
    zeros = np.zeros_like(times)
    bars = UncertaintyVectors(zeros, zeros, times, zeros, zeros, strengths)
    shown = bars.thinned(pixels_per_midpoint=2, pixels_per_second=150).times
    assert {0.8, 1.6} <= set(shown.round(2))
    assert np.diff(shown).min() * 150 >= 14
    assert len(bars.thinned(2, 500).times) == len(times)
