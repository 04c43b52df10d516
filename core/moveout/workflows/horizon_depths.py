"""Horizons with their depths, as a result that prints, plots and saves itself."""

import csv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, replace
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import FlatDatum, Floats, Horizon, Ints, Survey
from moveout.depth.horizons.conversion import REALISATIONS, DepthConversion, HorizonDepth
from moveout.depth.horizons.highs import High
from moveout.depth.wells.misties import DeltaInterval, Mistie, mean_delta
from moveout.errors import InputError
from moveout.geometry.line_bins import cmp_centres
from moveout.io.output import write_lines
from moveout.io.tables.horizons import HorizonColumns, write_horizons
from moveout.runtime import Progress, cached_property, warn
from moveout.workflows.plotting import new_axes
from moveout.workflows.results import Result, Section
from moveout.workflows.workflow import FilePath


@dataclass(frozen=True, eq=False, repr=False)
class HorizonDepths(Result):
    """For each CMP of each horizon: its `name`, `cdp`, `time` (s) and `depth` (m), with the
    standard errors (m) of that, `sigma`, and of its place along the line, `sigma_x`.

    What needs velocities, or a field of errors, is NaN without them.
    """

    _horizons: Sequence[Horizon]
    _conversion: DepthConversion | None
    _survey: Survey
    datum: str
    _section: Callable[[], Section]
    _inputs: Sequence[Path]

    @property
    def name(self) -> NDArray[np.str_]:
        return np.repeat([h.name for h in self._horizons], [len(h.cdps) for h in self._horizons])

    @property
    def cdp(self) -> Ints:
        return np.concatenate([each.cdps for each in self._horizons])

    @property
    def time(self) -> Floats:
        return np.concatenate([each.times for each in self._horizons])

    @property
    def depth(self) -> Floats:
        return np.concatenate([each.depth for each in self._depths])

    @property
    def sigma(self) -> Floats:
        return np.concatenate([each.sigma for each in self._depths])

    @property
    def sigma_x(self) -> Floats:
        return np.concatenate([each.sigma_x for each in self._depths])

    @property
    def realisations(self) -> Floats:
        """[realisation, row]: the depths that equally likely velocity fields give, in m."""
        rows = ([each.realisation(n) for each in self._depths] for n in range(REALISATIONS))
        return np.array([*map(np.concatenate, rows)])

    @property
    def misties(self) -> list[Mistie]:
        """Each has its `well`, `top`, `cdp`, `time`, `depth`, `mistie` and `sigma`."""
        return self._conversion.misties if self._conversion else []

    @property
    def deltas(self) -> list[DeltaInterval]:
        """Each has its `well`, `top`, `base`, `delta` and `sigma`."""
        return self._conversion.deltas if self._conversion else []

    @cached_property
    def depth_section(self) -> Section:
        """The section, stretched to depth."""
        conversion, section = self._converted(), self._section()
        time, velocities = (
            section.survey.time,
            "migration" if conversion.field.migrated else "stacking",
        )
        return replace(
            section,
            title=f"Stretched to depth by {velocities} velocities"
            + ", tied to wells" * conversion.is_tied,
            samples=conversion.stretched(section.samples, time),
            remarks=(),
            inputs=self._inputs,
            depth_axis=conversion.depth_axis(time.step),
        )

    def high(self, cdp: float, name: str | None = None) -> High:
        """The high at that CDP, of the horizon of that `name`, or else of the last.

        It has its crest's `cdp`, the CDPs where it `spills`, its `relief` and `sigma` in m, and
        the `probability` that it closes along the line.
        """
        conversion = self._converted()
        if not (chosen := [d for d in conversion.depths if name in (None, d.horizon.name)]):
            raise InputError(f"There is no horizon called “{name}”.", "Give another name.")
        if not conversion.field.has_errors:
            raise InputError("These depths have no errors.", "Pick the line automatically first.")
        if not (found := conversion.high_near(conversion.highs(chosen[-1]), cdp)):
            cause = f"{chosen[-1].horizon.name} has no high at CDP {cdp:g}."
            raise InputError(cause, "Give a CDP from which it gets deeper to both sides.")
        return found

    def save(
        self, path: FilePath, format: str = "csv", *, progress: Progress | bool = False
    ) -> None:
        """As "csv", or as the columns of times that "opendtect" imports."""
        survey, flat = self._survey, FlatDatum.named_in(self.datum)
        centres, tracks = cmp_centres(survey) if survey.coordinates else None, []
        for each in self._depths:
            rows = np.searchsorted(survey.cdps, each.horizon.cdps)
            places = None if centres is None else centres[rows]
            tracks.append(
                HorizonColumns(each.horizon, each.depth, each.sigma, each.sigma_x, places)
            )
        write_horizons(Path(path), tracks, format, survey.path.stem, flat, self._inputs)
        if flat and format != "csv":
            warn(Path(path), f"These columns cannot name their datum, which is {flat}.")

    def save_misties(self, path: FilePath) -> None:
        if not self.misties:
            raise InputError("There are no misties.", "Give wells with checkshots or tops.")
        rows = ((*astuple(each), each.mistie / each.sigma) for each in self.misties)
        header = "well,top,cdp,time_s,depth_m,mistie_m,sigma_m,mistie_sigmas"
        write_lines(Path(path), [header, *_lines(rows)], self._inputs)

    def save_delta(self, path: FilePath) -> None:
        """The wells' δ against depth, as a table that `build_depth_model` takes."""
        delta = mean_delta(self.deltas, "")
        rows = _lines(zip(delta.depths, delta.values[0], strict=True))
        write_lines(Path(path), ["depth_m,delta", *rows], self._inputs)

    def plot(self, ax: Any = None) -> Any:
        """Each depth with its bands of 1σ and 2σ, on Matplotlib's axes `ax`, or on new ones."""
        axes = new_axes(ax, "Horizons", "CDP", "Depth (m)" if self._conversion else "Time (s)")
        for each in self._depths:
            cdps = self._survey.cdps
            down, sigma = np.full((2, len(cdps)), np.nan)
            rows = np.searchsorted(cdps, each.horizon.cdps)
            down[rows] = each.depth if self._conversion else each.horizon.times
            sigma[rows] = each.sigma
            (curve,) = axes.plot(cdps, down, label=each.horizon.name)
            for size in (sigma, 2 * sigma):
                axes.fill_between(
                    cdps, down - size, down + size, color=curve.get_color(), alpha=0.2
                )
        axes.yaxis.set_inverted(True)
        axes.legend()
        return axes

    def __repr__(self) -> str:
        names = ", ".join(each.name for each in self._horizons)
        if not (self._conversion and len(self.cdp)):
            return f"<{names}: {len(self.cdp):,} times>"
        span = f"{self.depth.min():.4g} to {self.depth.max():.4g} m"
        return (
            f"<{names}: {len(self.cdp):,} depths, {span}; median σ {np.median(self.sigma):.2g} m>"
        )

    @cached_property
    def _depths(self) -> list[HorizonDepth]:
        if self._conversion:
            return self._conversion.depths
        blanks = (np.full(len(each.cdps), np.nan) for each in self._horizons)
        return [
            HorizonDepth(
                horizon, blank, blank, blank, blank[:, None].repeat(REALISATIONS, 1), blank
            )
            for horizon, blank in zip(self._horizons, blanks, strict=True)
        ]

    def _converted(self) -> DepthConversion:
        if not self._conversion:
            raise InputError("There are no velocities to give depths.", "Give --velocity.")
        return self._conversion


def _lines(rows: Iterable[Sequence[Any]]) -> list[str]:
    def cell(value: Any) -> Any:
        return value if not isinstance(value, float) else f"{value:z.7g}" * bool(np.isfinite(value))

    csv.writer(text := StringIO()).writerows([*map(cell, row)] for row in rows)
    return text.getvalue().splitlines()
