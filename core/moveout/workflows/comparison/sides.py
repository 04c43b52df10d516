"""One side of a comparison: the picks, sections and errors that a measure or a pick set gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from moveout.data import Floats, InvertedField, PickSet, Row
from moveout.errors import InputError
from moveout.io.output import make_folder
from moveout.migration.cubes import Cubes
from moveout.migration.uncertainty import Quantity, UncertaintyMaps
from moveout.runtime import Progress, silent, stage
from moveout.spectra import MEASURE_LABELS
from moveout.velocity.picking import invert_line
from moveout.workflows.depth_field import relative_errors
from moveout.workflows.image import measured_field, migration_inversion, stacking_picks, time_image
from moveout.workflows.line import Line
from moveout.workflows.pick import analysis_grid
from moveout.workflows.picks import VelocityPicks
from moveout.workflows.results import Result, Section
from moveout.workflows.stack import stack_section, velocity_section

Sections = dict[str, Callable[[], Section]]
"""By name, what makes each."""


@dataclass(frozen=True, eq=False)
class Reflectors:
    """A side's `velocities` and their standard errors (m/s), at the `cdps` and times or depths."""

    cdps: Floats
    down: Floats
    velocities: Floats
    sigmas: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Side(Result):
    """Its sections go by their `names`, as in `side["image"]`, and are made when first asked for.

    `figures` sum it up, in m, s and m/s. A depth model has no `picks`.
    """

    name: str
    sections: Sections
    figures: Mapping[str, float]
    reflectors: Reflectors
    velocity_at: Callable[[Floats, Floats], Floats]
    """At any CDPs, and times on the floating datum or depths."""
    picks: VelocityPicks | None = None
    maps: UncertaintyMaps | None = None
    measure: str = ""
    _made: dict[str, Section] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return list(self.sections)

    def __getitem__(self, name: str) -> Section:
        if name not in self.sections:
            raise KeyError(f"There is no section {name!r}, but: {', '.join(self.names)}.")
        if name not in self._made:
            self._made[name] = self.sections[name]()
        return self._made[name]

    def __repr__(self) -> str:
        return f"<{self.name}: {', '.join(self.names)}>"

    def _write(self, path: Path, progress: Progress) -> None:
        files = [f"{name}.sgy" for name in self.names]
        make_folder(path, [*files, "picks.csv"], self["velocity"].inputs)
        for done, (name, file) in enumerate(zip(self.names, files, strict=True)):
            progress(done / len(files))
            self[name].save(path / file)
        if self.picks:
            self.picks.save(path / "picks.csv")


def stacked_side(name: str, line: Line, source: str | PickSet, progress: Progress = silent) -> Side:
    """`source` is a pick set, or the measure whose own stacking picks are wanted."""
    if isinstance(source, str):
        picks = measured = _stacking_picks(line, source, stage(progress, 0, 0.7))
    else:
        picks = measured = source
        if not picks.is_inverted:
            measured = _stacking_picks(line, line.state.picking.measure, stage(progress, 0, 0.7))
    line, errors = line.with_picks(picks), measured.field
    stack = stack_section(line, stage(progress, 0.7, 1))
    cdps, times = picks.places
    velocities = velocities_at(picks, cdps, times)
    places = zip(cdps.tolist(), times[:, None], velocities[:, None], strict=True)
    sigmas = np.concatenate([errors.errors_of(*place) for place in places])
    sections: Sections = {
        "image": lambda: stack,
        **_velocity_sections(line),
        "sigma_v": partial(_stacking_errors, line, measured),
    }
    figures = _about(line, picks) | {"sigma_v": float(np.median(sigmas))}
    return Side(
        name,
        sections,
        figures,
        Reflectors(cdps, times, velocities, sigmas),
        partial(velocities_at, picks),
        VelocityPicks.on_datum(picks.plain, sigmas.tolist(), line.flow, line.protected),
    )


def migrated_side(
    name: str, line: Line, cubes: Cubes, source: str | PickSet, progress: Progress = silent
) -> Side:
    """A pick set's standard errors hold its distance from the field that the cubes alone give."""
    measured: InvertedField | None = None
    if isinstance(source, str):
        line = line.changed(
            chosen_migration=replace(line.state.migration, measure=source),
            picking=replace(line.state.picking, measure=source),
        )
        inversion = migration_inversion(line.with_picks(PickSet(), migrated=True), cubes)
        found = invert_line(inversion, analysis_grid(line, True), stage(progress, 0, 0.6))
        picks = _picked(found.applied_to(PickSet()), source)
    elif (picks := source) is not line.state.migration_picks:
        unpicked = line.with_picks(PickSet(), migrated=True)
        measured = measured_field(unpicked, cubes, stage(progress, 0, 0.6))
    line = line.with_picks(picks, migrated=True)
    image = time_image(line, cubes, stage(progress, 0.6, 1), measured)
    maps, measure = image.maps, image.measure
    places, rows = np.nonzero(maps.ridges)
    if not len(places):
        raise InputError(
            f"No reflector stands out of the image of “{name}”.",
            "Keep more traces, or widen the migration's range of velocities.",
        )
    where = maps.plan.cdps[places], maps.plan.time.values[rows]
    reflectors = *where, maps.velocity[maps.ridges], maps.sigma[maps.ridges]
    sections: Sections = {
        "image": partial(image.__getitem__, "image"),
        **_velocity_sections(line.with_picks(picks)),
        **{str(quantity): partial(image.__getitem__, quantity) for quantity in Quantity},
    }
    medians = {str(q): float(np.median(maps.on_reflectors(q, measure))) for q in Quantity}
    return Side(
        name,
        sections,
        _about(line, picks) | medians,
        Reflectors(*np.array(reflectors, np.float64)),
        partial(velocities_at, picks),
        image.picks,
        maps,
        measure,
    )


def velocities_at(picks: PickSet, cdps: Floats, times: Floats) -> Floats:
    """At places that are in order of CDP."""
    each, starts = np.unique(cdps, return_index=True)
    parts = zip(each.tolist(), np.split(times, starts[1:]), strict=True)
    return np.concatenate([picks.velocity_at(round(cdp), part) for cdp, part in parts])


def _stacking_picks(line: Line, measure: str, progress: Progress) -> PickSet:
    """From the data alone: no hand pick or guide draws two measures together."""
    unpicked = line.with_picks(PickSet())
    own = unpicked.changed(picking=replace(line.state.picking, measure=measure))
    return _picked(stacking_picks(own, progress), measure)


def _picked(picks: PickSet, measure: str) -> PickSet:
    if not picks.cdps:
        raise InputError(
            f"No event stands out of the noise on the {MEASURE_LABELS[measure]} spectrum.",
            "Keep more traces, or try another range of velocities.",
        )
    return picks


def _velocity_sections(line: Line) -> Sections:
    return {
        name: partial(velocity_section, line, name == "interval")
        for name in ("velocity", "interval")
    }


def _stacking_errors(line: Line, measured: PickSet) -> Section:
    """The `measured` field's own errors, and the distance of the line's velocities from it."""
    own, best = (velocity_section(each, False) for each in (line, line.with_picks(measured)))
    cdps, time = line.survey.cdps.astype(np.float64), line.survey.time
    errors = best.samples * relative_errors(measured.field, Row.SIGMA_RMS, cdps, time, line.datum)
    samples = np.hypot(errors, own.samples - best.samples)
    return replace(own, title="Standard error of velocity in m/s", samples=samples)


def _about(line: Line, picks: PickSet) -> dict[str, float]:
    index = line.survey.index
    return {"fold": float(np.median(index.folds)), "offset": index.longest, "picks": picks.count}
