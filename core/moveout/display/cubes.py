"""Slices of the migration's cubes, made ready to draw."""

from dataclasses import dataclass

import numpy as np

from moveout.data import PickSet, Samples
from moveout.display.panel import Panel, SpectrumPanels, line_panel, panel_of
from moveout.display.uncertainty import section_panel
from moveout.migration.cubes import Cubes
from moveout.migration.image import slice_along, slice_image, time_slice
from moveout.migration.location import read_midpoint
from moveout.migration.plan import MigrationPlan
from moveout.runtime import Progress
from moveout.spectra import ScanSettings


class ImageSlicer:
    """Slices again only between the neighbours of a changed pick, so a drag is followed at once."""

    def __init__(self) -> None:
        self._last: tuple[Cubes, PickSet, Samples] | None = None

    def along(self, cubes: Cubes, picks: PickSet) -> Panel:
        if self._last and self._last[0] is cubes:
            image = self._last[2].copy()
            if len(at := np.flatnonzero(picks.affected_since(self._last[1], cubes.plan.cdps))):
                image[at[0] : at[-1] + 1] = slice_image(cubes, picks, range(at[0], at[-1] + 1))
        else:
            image = slice_image(cubes, picks)
        self._last = cubes, picks, image
        return section_panel(cubes.plan, image)


@dataclass(frozen=True)
class MidpointPanels(SpectrumPanels):
    """The spectra of one midpoint, and the stack cube there against velocity."""

    focusing: Panel

    @classmethod
    def read(cls, cubes: Cubes, place: int, scan: ScanSettings, widths: bool) -> "MidpointPanels":
        location, plan = read_midpoint(cubes, place, scan), cubes.plan
        traces = np.ascontiguousarray(location.stack.T)
        focusing = panel_of(traces, plan.velocity.values, plan.time, plan.velocity.step)
        spectra = SpectrumPanels.of(location.spectra, widths)
        return cls(**vars(spectra), focusing=focusing)


def constant_velocity_panel(cubes: Cubes, index: int) -> Panel:
    plane = cubes.block("stack", range(len(cubes.plan.cdps)), range(index, index + 1))[0]
    return section_panel(cubes.plan, plane * np.float32(cubes.scale))


def time_slice_panel(cubes: Cubes, sample: int, progress: Progress) -> tuple[float, Panel]:
    """With the time of that sample."""
    time = cubes.plan.time.start + sample * cubes.plan.time.step
    return time, line_panel(time_slice(cubes, time, progress), cubes.plan.cdps, cubes.plan.velocity)


def image_gather_panel(
    gathers: Samples, plan: MigrationPlan, cdp: int, picks: PickSet, index: int | None
) -> Panel:
    """`gathers[velocity, offset, time]` at the velocity of that `index`, or else along `picks`."""
    if index is not None:
        return line_panel(gathers[index], plan.offsets, plan.time)
    velocities = np.tile(picks.velocity_at(cdp, plan.time.values), (len(plan.offsets), 1))
    return line_panel(slice_along(gathers, plan.velocity, velocities), plan.offsets, plan.time)
