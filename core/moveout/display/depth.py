"""CRS attributes and depth models, made ready to draw."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, significant
from moveout.depth.crs.sections import Attribute, CrsSections
from moveout.depth.tomography.forward import NormalRays, normal_rays
from moveout.depth.tomography.model import DELTA, EPSILON, VELOCITY
from moveout.depth.tomography.points import DataPoint, ray_data
from moveout.depth.tomography.solution import TomographyResult
from moveout.display.depth_settings import ModelField
from moveout.display.panel import Panel, line_panel

_COLUMNS, _ROWS = 400, 300
_QUANTITIES = {ModelField.EPSILON: EPSILON, ModelField.DELTA: DELTA}


@dataclass(frozen=True, eq=False)
class ScaledPanel:
    """A panel with the range for its colours. `unreliable` is 1 where its values mean nothing."""

    panel: Panel
    low: float
    high: float
    unreliable: Panel | None = None


def attribute_panels(sections: CrsSections) -> dict[Attribute, ScaledPanel]:
    """Ranges are those of the coherent samples."""
    coherence = sections.values[Attribute.COHERENCE]
    thin = np.s_[:: len(coherence) // 200 + 1]
    enough = max(0.3 * float(np.quantile(coherence[thin], 0.99)), 1e-6)
    unreliable = line_panel((1.5 - coherence / enough).clip(0, 1), sections.cdps, sections.time)
    found = {}
    for name, values in sections.values.items():
        sure = np.abs(values[thin][coherence[thin] >= enough])
        high = significant(np.quantile(sure, 0.99) if sure.any() else 1)
        low = 0.0 if name in (Attribute.COHERENCE, Attribute.RNIP) else -high
        masked = name not in (Attribute.STACK, Attribute.COHERENCE)
        panel = line_panel(values, sections.cdps, sections.time)
        found[name] = ScaledPanel(panel, low, high, unreliable if masked else None)
    return found


def model_panel(
    solution: TomographyResult,
    other: TomographyResult | None,
    field: ModelField,
    ends: tuple[float, float],
) -> ScaledPanel:
    """A difference is that from `other`, in per cent. It is unreliable where no ray passes."""
    cdps = np.linspace(*ends, _COLUMNS)
    depth = Axis(0.0, solution.depth.end / (_ROWS - 1), _ROWS)
    x, z = cdps * solution.metres, depth.values
    coverage = solution.rays.coverage(solution.model, x, z)
    if field == ModelField.COVERAGE:
        return ScaledPanel(
            line_panel(coverage, cdps, depth), 0, significant(max(coverage.max(), 1))
        )
    values = solution.model.sampled(_QUANTITIES.get(field, VELOCITY), x, z)
    if field in _QUANTITIES:
        high = significant(max(values.max(), 0.01))
        return ScaledPanel(line_panel(values, cdps, depth), significant(min(values.min(), 0)), high)
    covered = coverage >= min(1, coverage.max())
    if field == ModelField.DIFFERENCE and other:
        values = 100 * (values / other.model.sampled(VELOCITY, cdps * other.metres, z) - 1)
        high = significant(max(np.abs(values[covered]).max(), 0.5))
        low = -high
    else:
        low, high = 0.98 * float(values[covered].min()), 1.02 * float(values[covered].max())
    unreliable = line_panel((1 - coverage).clip(0), cdps, depth)
    return ScaledPanel(line_panel(values, cdps, depth), low, high, unreliable)


@dataclass(frozen=True, eq=False)
class ModelPanels:
    """A model's picture, and the rays in it of the points as they now are."""

    solution: TomographyResult
    field: ModelField
    scaled: ScaledPanel
    points: tuple[DataPoint, ...]
    rays: NormalRays

    @classmethod
    def of(
        cls,
        solution: TomographyResult,
        other: TomographyResult | None,
        field: ModelField,
        points: tuple[DataPoint, ...],
        ends: tuple[float, float],
    ) -> "ModelPanels":
        rays = solution.rays
        if points != solution.points:
            rays = normal_rays(solution.model, ray_data(points, solution.metres))
        field = ModelField.VELOCITY if field == ModelField.DIFFERENCE and not other else field
        return cls(solution, field, model_panel(solution, other, field, ends), points, rays)
