"""Traces and spectra turned into pixels, without Qt."""

from moveout.display.cubes import (
    ImageSlicer,
    MidpointPanels,
    constant_velocity_panel,
    image_gather_panel,
    time_slice_panel,
)
from moveout.display.depth import ModelPanels, ScaledPanel, attribute_panels
from moveout.display.field import FieldPanel, field_panel
from moveout.display.gather import GatherPanels, GatherTraces
from moveout.display.kurtosis import kurtosis_panel, path_segments
from moveout.display.panel import Panel, SpectrumPanels, line_panel, panel_of, survey_panel
from moveout.display.raster import Pixels, Viewport, compile_kernels, density, wiggle
from moveout.display.settings import (
    FIELD_LABELS,
    DisplaySettings,
    FieldKind,
    ModelField,
    TraceStyle,
    UncertaintyDisplay,
    Vectors,
)
from moveout.display.trials import TrialStacks
from moveout.display.uncertainty import (
    MapComparison,
    MapPanel,
    UncertaintyPanels,
    UncertaintyVectors,
    cdps_per_metre,
    round_below,
)
