"""A model with all that made it, and the run that makes one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, PickSet
from moveout.depth.crs.sections import CrsSections
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.inversion import invert
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.points import DataPoint, ray_data
from moveout.depth.tomography.settings import TomographySettings
from moveout.depth.tomography.starting import completed, depth_axis, starting_model
from moveout.runtime import Progress, cached_property, counted, silent


@dataclass(frozen=True, eq=False)
class TomographyResult:
    """`settings` are as the user chose them, and x is `metres` × the CDP number.

    Beside a VTI `model`, `isotropic` is what the same points give with ε = δ = 0. After a fit of
    all four data, `moves[point]` are the model's x (m), one-way time (s) and p (s/m) less its own.
    """

    model: DepthModel
    metres: float
    depth: Axis
    points: tuple[DataPoint, ...]
    settings: TomographySettings
    misfits: tuple[float, ...]
    isotropic: DepthModel | None = None
    moves: Floats | None = None

    @cached_property
    def rays(self) -> NormalRays:
        return normal_rays(self.model, ray_data(self.points, self.metres, self.moves))

    @property
    def summary(self) -> str:
        text = (
            f"The median misfit of {len(self.points)} points went from {self.misfits[0]:.2g} to "
            f"{self.misfits[-1]:.2g} % in {counted(len(self.misfits) - 1, 'iteration')}."
        )
        if self.moves is None:
            return text
        x, time, p = np.median(np.abs(self.moves), axis=0)
        return (
            f"{text} It is {x:.2g} m in position, {2000 * time:.2g} ms in time and "
            f"{1e6 * p:.2g} ms/km in slope."
        )

    def model_for(self, vti: bool) -> DepthModel | None:
        if self.model.is_vti:
            return self.model if vti else self.isotropic
        return None if vti else self.model


def solve(
    sections: CrsSections,
    points: Sequence[DataPoint],
    picks: PickSet,
    settings: TomographySettings,
    progress: Progress = silent,
) -> Iterator[TomographyResult]:
    """The starting model, and then each better one."""
    filled = completed(settings, sections, points)
    assert filled.zmax
    assert filled.dz
    depth = depth_axis(filled.zmax, filled.dz)
    start = starting_model(filled, sections, points, picks)
    for model, misfits, moves in invert(start, points, sections.metres, filled, progress):
        yield TomographyResult(
            model, sections.metres, depth, tuple(points), settings, misfits, moves=moves
        )
