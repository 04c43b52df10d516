"""How well each separator does, as the manual's table and its plot."""

from itertools import product
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

from support.blended import acquired, reference_shots, separated, snr

COUNTS, NOISES = (2, 3, 4, 6, 8, 12, 20), (0, 0.03, 0.3)
CASES = {
    "Neighbouring": ("neighbouring", 384, 5.0),
    "Random": ("random", 384, 5.0),
    "Aliased": ("neighbouring", 96, 20.0),
}
COLOURS = {"direct": "#0072b2", "sparse": "#d55e00", "median": "#009e73", "pseudo": "#777777"}


def run(_folder):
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
