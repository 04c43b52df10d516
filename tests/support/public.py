"""Other people's data, which lie beside the checkout and not in it."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data"

# Semblance maxima (s, m/s) that come with the data; model-labelled.
CDP700_PEAKS = [(0.93, 3190), (1.09, 3440), (1.45, 4075)]
EAST_TEXAS_PEAKS = [(0.68, 1860), (1.34, 2280), (1.74, 2525), (2.11, 2800)]
# Those are without statics, which split the second event at CDP 230. This is its peak at CDP 242,
# where it is whole without them.
EAST_TEXAS_PEAKS_AFTER_STATICS = [EAST_TEXAS_PEAKS[0], (1.33, 2380), *EAST_TEXAS_PEAKS[2:]]


def public(name):
    if not FOLDER.is_dir():
        pytest.skip("the public test data are not in ../shared/data")
    return FOLDER / name
