"""Results on Matplotlib's axes. Matplotlib is an extra, and is imported only here."""

import textwrap
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from moveout.data import Floats, Ints, Samples

_CLIP_PERCENTILE = 99


def new_axes(axes: Any, title: str, across: str, down: str) -> Any:
    """`axes`, or else those of a new figure, with their titles."""
    if axes is None:
        if not find_spec("matplotlib"):
            raise ImportError("Plotting needs Matplotlib. Install moveout[plot] with pip.")
        axes = import_module("matplotlib.pyplot").subplots(layout="constrained")[1]
    axes.set(title=textwrap.fill(title, 60), xlabel=across, ylabel=down)
    return axes


def draw_image(axes: Any, values: Samples, across: Floats | Ints, down: Floats, unit: str) -> Any:
    """`values[across, down]` with a colour bar. Amplitudes, which have no `unit`, are grey."""
    style: dict[str, Any] = {"cmap": "viridis"}
    if not unit:
        clip = float(np.percentile(np.abs(values), _CLIP_PERCENTILE)) or 1.0
        style = {"cmap": "Greys", "vmin": -clip, "vmax": clip}
    mesh = axes.pcolormesh(across, down, values.T, shading="nearest", rasterized=True, **style)
    axes.yaxis.set_inverted(True)
    axes.figure.colorbar(mesh, ax=axes, label=unit or "Amplitude")
    return axes
