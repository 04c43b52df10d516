"""What the window shows before its kernels are compiled is what it shows afterwards."""

from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from moveout.display import Viewport, density, wiggle
from moveout.display.panel import gather_panel
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.clean_mute import CleanMute
from moveout.runtime.jit import Kernel
from support.gathers import hyperbolic


def both_ways(job):
    with mock.patch.object(Kernel, "__call__", lambda kernel, *given: kernel.substitute(*given)):
        early = job()
    return early, job()


def muted():
    gather = hyperbolic(noise=0.2)
    for trace, offset in zip(gather.samples, gather.offsets, strict=True):
        trace[: int(offset / 20)] *= 1e-6
    gather.samples[3], gather.samples[5, -40:] = 0, 0
    return gather


def test_the_first_steps():
    early, late = both_ways(
        lambda: Agc(0.3).apply(Bandpass(8, 60).apply(CleanMute().apply(muted())))
    )
    assert late.live[:, 0].max() > 20
    assert_array_equal(early.live, late.live)
    assert_allclose(early.samples, late.samples, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("height", [60, 900], ids=["zoomed out", "zoomed in"])
@pytest.mark.parametrize(("draw", "how"), [(density, (-1.0, 1.0)), (wiggle, (0.7, 1.0))])
def test_the_pictures(draw, how, height):
    panel, levels = gather_panel(muted(), False), np.arange(256, dtype=np.uint32)
    view = Viewport(-50, panel.positions[-1] - 30, -0.1, panel.time.end + 0.1, 300, height)
    early, late = both_ways(lambda: draw(panel, view, *how, levels).astype(int))
    assert np.ptp(late) > 50
    assert np.abs(early - late).max() <= 1
