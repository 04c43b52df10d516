"""A velocity spectrum as a NumPy archive."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from moveout.io.output import whole_file
from moveout.spectra.scan import Spectra
from moveout.spectra.settings import Measure


def write_spectrum(path: Path, spectra: Spectra, measure: Measure, inputs: Iterable[Path]) -> None:
    with whole_file(path, inputs) as scratch, scratch.open("wb") as file:
        np.savez(
            file,
            time=spectra.time.values,
            velocity=spectra.velocity.values,
            coherence=np.ascontiguousarray(spectra.coherence[measure]),
        )
