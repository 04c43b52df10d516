"""The plots that panes are built on, and what they draw with."""

from moveout_app.plots.axis import AxisItem
from moveout_app.plots.colour_maps import RED_BLUE, colour_table
from moveout_app.plots.depth_plot import DepthPlot
from moveout_app.plots.figure import PRINT_SCALE, save_drawing, save_figure
from moveout_app.plots.horizons import draw_horizon, draw_well, horizon_colour, visible_runs
from moveout_app.plots.legend import ColourBar, KeyLegend, Legend
from moveout_app.plots.painter import Frame, PlotPainter, faded
from moveout_app.plots.panel_image import PanelImage, TraceImage
from moveout_app.plots.pick_plot import PickPlot
from moveout_app.plots.plot import AxisLabel, Plot, Readout
from moveout_app.plots.result_plot import STALE_DELAY_MS, ResultPlot
from moveout_app.plots.section_plot import FilteredSection, SectionPlot, cdp_under, draw_cmp_lines
from moveout_app.plots.spectrum_plot import SpectrumPane
from moveout_app.plots.time_plot import TimePlot, TracePlot
from moveout_app.plots.vectors import NO_SIGNAL, draw_vectors, quantity_text, unit_of
from moveout_app.plots.velocity_functions import MARKER_RADIUS, draw_band
