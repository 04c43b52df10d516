"""Traces and spectra turned into pixels, without Qt.

Every command imports this for the settings, so what one workspace alone draws is not offered here.
"""

from moveout.display.cubes import (
    ImageSlicer,
    MidpointPanels,
    constant_velocity_panel,
    image_gather_panel,
    time_slice_panel,
)
from moveout.display.depth_settings import ModelField
from moveout.display.field import FieldCurves, FieldPanel, field_panel
from moveout.display.gather import GatherPanels, GatherTraces
from moveout.display.panel import Panel, SpectrumPanels, line_panel, panel_of, survey_panel
from moveout.display.raster import Pixels, Viewport, compile_kernels, density, wiggle
from moveout.display.settings import (
    FIELD_LABELS,
    DisplaySettings,
    FieldKind,
    TraceStyle,
    UncertaintyDisplay,
    Vectors,
)
from moveout.display.uncertainty import (
    MapComparison,
    MapPanel,
    UncertaintyPanels,
    UncertaintyVectors,
    cdps_per_metre,
    round_below,
)
