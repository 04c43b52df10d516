"""What the SVD weight's short cuts change, on other people's gathers."""

import warnings
from dataclasses import replace
from unittest import mock

import numpy as np

from moveout.spectra import scan_velocities, shifted_ratio
from moveout.spectra.events import find_events
from moveout.workflows.line import open_line
from support.public import public

FIELD = {
    "Land": ("cdp700.su", {}),
    "Land, AGC": ("cdp700.su", {"agc": 0.5}),
    "Gulf of Mexico": ("gom_cdp1010_inverse_nmo.su", {"units": "ft"}),
    "Gulf of Mexico, AGC": ("gom_cdp1010_inverse_nmo.su", {"units": "ft", "agc": 0.5}),
    "North Sea": ("elf_cmp.sgy", {}),
    "North Sea, AGC": ("elf_cmp.sgy", {"agc": 0.5}),
    "East Texas, raw": ("east_texas_shots.sgy", {"supergather": 9}),
    "East Texas, filtered": (
        "east_texas_shots.sgy",
        {"supergather": 5, "agc": 0.5, "bandpass": "15,60"},
    ),
}


def field_gather(name):
    """With the scan that suits it."""
    file, options = FIELD[name]
    with warnings.catch_warnings(action="ignore"):
        line = open_line(public(f"field/{file}"), options, automatic=False)
    return line.flow.signal(line.survey.index.central), line.state.scan


def field_gathers():
    return {name: field_gather(name) for name in FIELD}


def svd_short_cut_errors(gather, scan):
    """The worst error in coherence, the worst share by which a peak moves, and how many peaks."""
    quick = scan_velocities(gather, replace(scan, svd_slope=None, svd_threshold=None), ["svd"])
    with mock.patch.multiple(shifted_ratio, _BRIGHT=0, _LOST=-1):
        exact = scan_velocities(gather, quick.scan, ["svd"]).coherence["svd"]
    rows, columns = find_events(exact, quick.power, gather.time.odd_samples(scan.window))
    rows, columns = (each[exact[rows, columns] > 0.1] for each in (rows, columns))

    def peaks(values):
        near = (columns[:, None] + np.arange(-3, 4)).clip(1, values.shape[1] - 2)
        top = near[np.arange(len(rows)), values[rows[:, None], near].argmax(axis=1)]
        slow, here, fast = (values[rows, top + side].astype(float) for side in (-1, 0, 1))
        shift = (0.5 * (slow - fast) / np.minimum(slow - 2 * here + fast, -1e-12)).clip(-1, 1)
        return scan.vmin + scan.dv * (top + shift)

    moved = np.abs(peaks(quick.coherence["svd"]) / peaks(exact) - 1)
    return np.abs(quick.coherence["svd"] - exact).max(), moved.max(initial=0), len(rows)
