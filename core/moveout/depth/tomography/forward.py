"""The normal rays of the data points in a model, and how well they fit."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Mask
from moveout.depth.tomography import rays
from moveout.depth.tomography.model import DepthModel
from moveout.depth.tomography.slowness import medium_of
from moveout.runtime import Progress, run_chunks, scipy, silent

_PATH_POINTS = 32  # Kept of each ray, for drawing and for coverage.
_STEPS_PER_KNOT = 5  # Runge-Kutta steps in a knot interval: accuracy against time.


@dataclass(frozen=True, eq=False)
class NormalRays:
    """`paths[ray, point]` are x and z (m), down to the reflector, which dips by `dips` (radians).

    `residuals[ray]` are fractions of the NMO velocity. `jacobian[ray, coefficient]` holds their
    derivatives by the velocity's coefficients, and `by_data[ray]` those by x, time and p.
    """

    status: Ints
    residuals: Floats
    dips: Floats
    by_data: Floats
    paths: Floats
    jacobian: "scipy.sparse.csr_array | None"

    @property
    def arrived(self) -> Mask:
        return np.asarray(self.status == rays.ARRIVED)

    @property
    def misfit(self) -> float:
        """The median residual, in per cent."""
        sizes = np.abs(self.residuals[self.arrived])
        return 100 * float(np.median(sizes)) if len(sizes) else 100.0

    @property
    def loss_summary(self) -> str:
        turned, left = (int(np.sum(self.status == code)) for code in (rays.TURNED, rays.LEFT))
        text = f"Of {len(self.status)} rays, {turned} turn and {left} leave the model."
        return text if turned or left else ""

    def coverage(self, model: DepthModel, x: Floats, z: Floats) -> Floats:
        """[x, z]: the rays within a knot interval along the line, to each side."""
        step = model.x.step / 4
        levels, paths = np.linspace(0, z[-1], 200), self.paths[self.arrived]
        counts = np.zeros((4 * model.x.size, len(levels)))
        for path in paths:
            crossed = np.flatnonzero(levels <= path[-1, 1])
            places = np.interp(levels[crossed], path[:, 1], path[:, 0])
            counts[np.rint((places - model.x.start) / step).astype(int), crossed] += 1
        counts = scipy.ndimage.convolve1d(counts, np.bartlett(9), axis=0, mode="constant")
        where = np.meshgrid((x - model.x.start) / step, z / levels[1], indexing="ij")
        return np.asarray(scipy.ndimage.map_coordinates(counts, where, order=1, mode="nearest"))


def normal_rays(
    model: DepthModel, data: Floats, linearised: bool = False, progress: Progress = silent
) -> NormalRays:
    """Trace each row of `data` down: x (m), one-way time (s), p (s/m) and M_NIP (s/m²).

    This is the forward model of Duveneck's NIP-wave tomography. `linearised` adds the derivatives.
    """
    medium, shape = medium_of(model), model.coefficients.shape[1:]
    results, paths = np.zeros((len(data), 6)), np.zeros((len(data), _PATH_POINTS, 2))
    blocks, dz = {}, min(model.z.step, model.x.step) / _STEPS_PER_KNOT

    def work(part: slice) -> None:
        rows = np.zeros(((part.stop - part.start) * linearised, *shape))
        rays.trace_points(medium, data[part], dz, results[part], paths[part], rows)
        blocks[part.start] = scipy.sparse.csr_array(rows.reshape(len(rows), shape[0] * shape[1]))

    run_chunks(work, len(data), 64, progress)
    jacobian = scipy.sparse.vstack([blocks[n] for n in sorted(blocks)]) if linearised else None
    status, residuals, dips = results.T[:3]
    return NormalRays(status.astype(np.int64), residuals, dips, results[:, 3:], paths, jacobian)
