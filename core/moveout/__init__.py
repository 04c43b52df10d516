"""Seismic velocity analysis. Values are in m, s and m/s.

The names in `__all__` are the supported interface. Submodules are internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moveout.errors import InputError as InputError

if TYPE_CHECKING:
    from moveout.workflows.blending import blend_shots as blend_shots
    from moveout.workflows.blending import schedule_shots as schedule_shots
    from moveout.workflows.comparison import compare_velocities as compare_velocities
    from moveout.workflows.crs import crs_stack as crs_stack
    from moveout.workflows.deblending import deblend_shots as deblend_shots
    from moveout.workflows.demo import demo_line as demo_line
    from moveout.workflows.depth import migrate_to_depth as migrate_to_depth
    from moveout.workflows.depth_gathers import depth_gathers as depth_gathers
    from moveout.workflows.geometry import assign_geometry as assign_geometry
    from moveout.workflows.horizon import track_horizon as track_horizon
    from moveout.workflows.image import migrate_line as migrate_line
    from moveout.workflows.info import file_info as file_info
    from moveout.workflows.opening import open_survey as open_survey
    from moveout.workflows.opening import survey_from_arrays as survey_from_arrays
    from moveout.workflows.phase import correct_phase as correct_phase
    from moveout.workflows.pick import pick_velocities as pick_velocities
    from moveout.workflows.picks import read_picks as read_picks
    from moveout.workflows.point_spread import point_spread as point_spread
    from moveout.workflows.prepare import prepare_traces as prepare_traces
    from moveout.workflows.spectrum import velocity_spectrum as velocity_spectrum
    from moveout.workflows.stack import stack_line as stack_line
    from moveout.workflows.statics import find_statics as find_statics
    from moveout.workflows.tomography import build_depth_model as build_depth_model
    from moveout.workflows.velocity import find_velocities as find_velocities

# Each is imported on first use, so that a command loads only what it needs.
_WORKFLOWS = {
    "assign_geometry": "geometry",
    "blend_shots": "blending",
    "build_depth_model": "tomography",
    "compare_velocities": "comparison",
    "correct_phase": "phase",
    "crs_stack": "crs",
    "deblend_shots": "deblending",
    "demo_line": "demo",
    "depth_gathers": "depth_gathers",
    "file_info": "info",
    "find_statics": "statics",
    "find_velocities": "velocity",
    "migrate_line": "image",
    "migrate_to_depth": "depth",
    "open_survey": "opening",
    "pick_velocities": "pick",
    "point_spread": "point_spread",
    "prepare_traces": "prepare",
    "read_picks": "picks",
    "schedule_shots": "blending",
    "stack_line": "stack",
    "survey_from_arrays": "opening",
    "track_horizon": "horizon",
    "velocity_spectrum": "spectrum",
}

__all__ = ["InputError", *_WORKFLOWS]


def __getattr__(name: str) -> Any:
    if name not in _WORKFLOWS:
        raise AttributeError(f"module 'moveout' has no attribute {name!r}")
    return getattr(import_module(f"moveout.workflows.{_WORKFLOWS[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
