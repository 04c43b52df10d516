"""What the panes of residual phase have in common."""

from functools import partial

import numpy as np

from moveout_app.state.desk import Desk
from moveout_app.views.plot import Plot


def follow_phase(plot: Plot, desk: Desk) -> None:
    plot.shown.connect(partial(desk.phase.watch, id(plot)))
    desk.phase.changed.connect(plot.refresh)


def trace_here(desk: Desk) -> int:
    return int(np.searchsorted(desk.survey.cdps, desk.cursor.cdp))
