"""Load or compile the kernels of picking before the first file or click needs them."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import numpy as np

from moveout.data import Axis, Gather, Pick
from moveout.display.raster import compile_kernels
from moveout.nmo import correct_nmo
from moveout.nmo.windows import with_room
from moveout.preprocess.agc import Agc
from moveout.preprocess.clean_mute import CleanMute
from moveout.preprocess.filtering import within_mutes
from moveout.runtime import silent
from moveout.runtime.compile_jobs import StoppedError, in_helpers, without_substitutes
from moveout.spectra import ScanSettings, scan_velocities
from moveout.spectra.flattening import nmo_input
from moveout.spectra.shifted_ratio import RatioScan
from moveout.velocity.errors import estimate_error


@contextmanager
def warming_up() -> Iterator[None]:
    """Meanwhile, helper processes compile whatever is needed, and start with the spectra."""
    with ThreadPoolExecutor(2, "moveout-warm-up") as threads, in_helpers():
        for step in _steps():
            # One that fails will fail again where it is needed, and be reported there.
            threads.submit(_run, step)
        yield


def warm_up() -> None:
    for step in _steps():
        step()


def _run(step: Callable[[], object]) -> None:
    with suppress(StoppedError), without_substitutes():
        step()


def _steps() -> list[Callable[[], object]]:
    """The slowest of the spectra's first. What has a substitute can wait."""
    time, scan = Axis(0.0, 0.004, 96), ScanSettings(1500, 1600, 50, 0.028)
    samples = np.sin(np.arange(6 * time.size, dtype=np.float32)).reshape(6, -1)
    gather = Gather(samples, np.linspace(0.0, 50.0, len(samples)), time)

    def ratios() -> None:
        nmo = with_room(nmo_input(gather, scan.stretch_mute, None), 7)
        RatioScan(nmo, np.ones(1), 7, samples[:1], quick=True).start(silent)

    return [
        ratios,
        lambda: scan_velocities(gather, scan, ["bds"]),
        compile_kernels,
        lambda: within_mutes(Agc(0.1).apply(CleanMute().apply(gather)), samples.copy()),
        lambda: correct_nmo(gather, np.full(time.size, scan.vmin), scan.stretch_mute),
        lambda: estimate_error(gather, Pick(time.end / 2, scan.vmin), scan),
    ]
