"""Load or compile the kernels of picking before the first file or click needs them."""

from collections.abc import Callable

import numpy as np

from moveout.data import Axis, Gather, Pick
from moveout.display.raster import compile_kernels
from moveout.nmo import correct_nmo
from moveout.preprocess.clean_mute import CleanMute
from moveout.runtime import Progress
from moveout.spectra import ScanSettings, scan_velocities
from moveout.velocity.errors import estimate_error


def warm_up(progress: Progress) -> None:
    time, scan = Axis(0.0, 0.004, 64), ScanSettings(1500, 1600, 50, 0.02)
    samples = np.random.default_rng(0).standard_normal((6, time.size), np.float32)
    gather = Gather(samples, np.linspace(0.0, 50.0, len(samples)), time)
    steps: tuple[Callable[[], object], ...] = (
        lambda: CleanMute().apply(gather),
        lambda: scan_velocities(gather, scan, []),
        compile_kernels,
        lambda: correct_nmo(gather, np.full(time.size, scan.vmin), scan.stretch_mute),
        lambda: estimate_error(gather, Pick(time.end / 2, scan.vmin), scan),
    )
    for done, step in enumerate(steps):
        progress(done / len(steps))
        step()
