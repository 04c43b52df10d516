"""How well each separator does, as the manual's table and its plot."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

from moveout.deblending.separation import gathers_for, separate
from moveout.deblending.settings import DeblendSettings
from support.blended import VELOCITY, acquired, reference_shots, separated, snr

COUNTS, NOISES = (2, 3, 4, 6, 8, 12, 20), (0, 0.03, 0.3)
CASES = {
    "Neighbouring": ("neighbouring", 384, 5.0),
    "Random": ("random", 384, 5.0),
    "Aliased": ("neighbouring", 96, 20.0),
}
COLOURS = {"direct": "#0072b2", "sparse": "#d55e00", "median": "#009e73", "pseudo": "#777777"}
MEDIANS = (
    {}, {"norm": "l2"}, {"norm": "squared"}, {"vector_length": 0.3}, {"vector_length": 2},
    {"dip_step": 0.0005}, {"dip_step": 0.008},
)  # fmt: skip


def medians():
    """Each of the median's choices, on receiver and on CMP gathers, with three shots a record."""
    sx, gx, shots = reference_shots(64, range(48), 15.0)
    sx, gx, acquisition = np.repeat(sx, len(gx)), np.tile(gx, len(sx)), acquired(sx, shots, shots=3)
    acquisition = replace(acquisition, cdps=((sx + gx) / 15).astype(int), offsets=gx - sx)
    for choices in MEDIANS:
        cells, out = [], np.empty((len(sx), shots.shape[2]))
        for sort in "receiver", "cmp":
            settings = DeblendSettings("median", VELOCITY, sort=sort, **choices)
            for traces, found in separate(
                acquisition, settings, gathers_for(acquisition, settings)
            ):
                out[traces] = found
            cells.append(f"{snr(out, shots):.1f}")
        print(f"| {choices or 'Defaults'} | {' | '.join(cells)} |", flush=True)


def codes():
    """Amplitudes within 50 % of 1 and random polarities, against shots that are fired alike."""
    x, _, shots = reference_shots(384, range(8, 128, 32))
    random = np.random.default_rng(0)
    amplitudes = random.uniform(0.5, 1.5, len(x)) * random.choice([-1, 1], len(x))
    coded = acquired(x, (amplitudes[:, None, None] * shots).astype("f4"), shots=3)
    coded = replace(coded, amplitudes=np.repeat(amplitudes, shots.shape[1]))
    for method in "direct", "sparse", "median":
        ratios = (
            snr(separated(each, method), shots) for each in (acquired(x, shots, shots=3), coded)
        )
        print(f"| {method} | " + " | ".join(f"{ratio:.0f}" for ratio in ratios) + " |", flush=True)


def run(_folder):
    medians()
    codes()
    _application = QApplication.instance() or QApplication([])
    pg.setConfigOptions(background="w", foreground="k", antialias=True)
    sheet = pg.GraphicsLayoutWidget(size=(960, 720))
    print("| Groups | Noise | Method | " + " | ".join(f"n = {n}" for n in COUNTS) + " |")
    for (column, name), (row, noise) in product(enumerate(CASES), enumerate(NOISES)):
        grouping, count, spacing = CASES[name]
        x, _, shots = reference_shots(count, range(8, 128, 16), spacing)
        records = [acquired(x, shots, noise, shots=n, grouping=grouping) for n in COUNTS]
        plot = sheet.addPlot(row, column, title=f"{name}, noise {noise:.0%}")
        plot.setLabels(bottom="Shots in a record", left="Signal to noise (dB)")
        plot.setYRange(-10, 60)
        plot.showGrid(y=True, alpha=0.2)
        if (row, column) == (2, 0):
            plot.addLegend(offset=(-5, 5), verSpacing=-6)
        for method, colour in COLOURS.items():
            ratios = [snr(separated(each, method), shots) for each in records]
            plot.plot(COUNTS, ratios, pen=pg.mkPen(colour, width=2), name=method)
            cells = " | ".join(f"{ratio:z.0f}" for ratio in ratios)
            print(f"| {name} | {noise:.0%} | {method} | {cells} |", flush=True)
    sheet.grab().save(str(Path(__file__).parents[2] / "docs" / "deblending.png"))
