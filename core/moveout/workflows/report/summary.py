"""The first page: what the line is, what was done to it, and how far to trust the result."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from moveout.data import Floats, TimeUnit
from moveout.data.rounding import significant
from moveout.geometry.stations import stations_of
from moveout.geometry.surface import Topography, topography_of
from moveout.preprocess import Statics
from moveout.preprocess.statics import trace_delays
from moveout.preprocess.step import Step
from moveout.settings import Settings
from moveout.workflows.line import Line
from moveout.workflows.report.paper import BLUE, BOTTOM, GREY, LEFT, RED, RIGHT, TINT, Paper, Table
from moveout.workflows.report.plot import Plot, span_of
from moveout.workflows.report.sections import Picture, cdp_span

_GAP, _POINTS = 24, 400
_MEDIANS = {
    "rms": ("RMS velocity", "m/s"),
    "interval": ("interval velocity", "m/s"),
    "depth": ("depth", "m"),
}
_LEFT_OUT = (
    ["The standard errors (σ) hold for flat, isotropic layers. The true error is larger with:"],
    ["Dip", "It makes stacking velocities too fast."],
    ["Anisotropy", "Moveout does not give the vertical velocity, so depths may not tie to wells."],
    ["Ray bending", "At long offsets it lifts stacking velocity above RMS velocity."],
    [
        "Multiples",
        "Where no rival trend is seen, the field may follow them and still show a small error.",
    ],
)


def summary_page(
    paper: Paper, line: Line, pictures: Mapping[str, Picture], warnings: Sequence[str]
) -> None:
    paper.page("Velocity report", "")
    paper.text(LEFT, 64, paper.name, 11, GREY)
    pitch = (RIGHT - LEFT + 10) / 4
    for number, (figure, meaning) in enumerate(_headlines(line, pictures)):
        paper.fill(x := LEFT + number * pitch, 76, pitch - 10, 46, TINT)
        paper.text(x + 10, 98, figure, 16, BLUE, bold=True)
        paper.text(x + 10, 113, meaning, 8, GREY)
    top, width = 138, (RIGHT - LEFT - 2 * _GAP) / 3
    y = paper.tables(LEFT, top, width, [Table("Geometry", _geometry(line))])
    profiles = [*_profiles(line)]
    pitch = min((BOTTOM - y) / max(len(profiles), 1), 130)
    for number, (label, along, across, values) in enumerate(profiles):
        low, high = span_of(values, 0.1) if number else (0, 1.15 * values.max())
        ends = cdp_span(line.survey) if along == "CDP" else span_of(across)
        plot = Plot(paper, LEFT + 38, y + number * pitch, width - 38, pitch - 34, ends, (high, low))
        some = np.argsort(across, kind="stable")[:: -(-len(across) // _POINTS)]
        plot.curve(across[some], values[some], BLUE)
        plot.axes("", along, label, whole=True)
    steps = filter(str, line.state.preprocessing.active)
    unit = TimeUnit.of(line.survey.time)
    done = [
        (f"{n}. {step.label}", unit.reworded(_in_words(step))) for n, step in enumerate(steps, 1)
    ]
    applied = Table("Applied to the traces", done or [["Nothing: they are as in the input."]])
    paper.tables(LEFT + width + _GAP, top, width, [applied, Table("Inversion", _inversion(line))])
    warned = Table("Warnings", [[each] for each in warnings], colour=RED)
    left_out = Table("What the errors leave out", _LEFT_OUT, (0.26, 0.74))
    paper.tables(RIGHT - width, top, width, [warned, left_out] if warnings else [left_out])


def _headlines(line: Line, pictures: Mapping[str, Picture]) -> Iterator[tuple[str, str]]:
    for name, (noun, unit) in _MEDIANS.items():
        sigma = significant(np.median(pictures[f"sigma_{name}"].some))
        yield f"±{sigma:g} {unit}", f"Median standard error of {noun}"
    manual = sum(len(line.picks[cdp].manual) for cdp in line.picks.cdps)
    yield (
        f"{line.picks.count:,} picks",
        f"{line.picks.count - manual:,} automatic, {manual:,} manual",
    )


def _geometry(line: Line) -> list[tuple[str, str]]:
    survey, index, time = line.survey, line.survey.index, line.survey.time
    cdps = " to ".join(map(str, sorted({index.cdps[0], index.cdps[-1]})))
    near, far = (round(each, 2) for each in index.offset_range(absolute=False))
    unit = TimeUnit.of(time)
    span = f"{time.start / unit.seconds:g} to {unit.exact(time.end)}"
    return [
        ("CMPs", f"{len(index.cdps):,} (CDP {cdps})"),
        ("Traces", f"{len(index.traces):,}"),
        ("Fold", f"up to {index.folds.max()}, median {np.median(index.folds):g}"),
        ("Offsets", f"{near:g} to {far:g} m" + " (metres assumed)" * (not survey.unit)),
        ("Sampling", f"{time.size:,} × {1000 * time.step:g} ms, {span}"),
        ("CMP spacing", f"{survey.cdp_spacing:.4g} m" if survey.cdp_spacing else "unknown"),
        ("Datum", line.datum.text),
    ]


def _in_words(step: Step) -> str:
    """The settings of statics do not tell of the residual ones."""
    own = str(step) if isinstance(step, Statics) or not step.describe() else ""
    return "; ".join(filter(None, [own[:1].upper() + own[1:], step.describe()]))


def _inversion(line: Line) -> list[tuple[str, str]]:
    state, scan = line.state, line.state.scan
    rows = [("Velocities scanned", f"{scan.vmin:g} to {scan.vmax:g} m/s, every {scan.dv:g}")]
    rows += _settings(scan, "window", "stretch_mute")
    rows += _settings(state.preprocessing, "supergather")
    rows += _settings(state.picking, *state.picking.declared())
    rows += _settings(state.stacking, "smooth_seconds", "smooth_cmps")
    return [(noun, TimeUnit.of(line.survey.time).reworded(value)) for noun, value in rows]


def _settings(group: Settings, *names: str) -> list[tuple[str, str]]:
    described = (group.describe(name).partition(": ") for name in names if getattr(group, name))
    return [(noun, "1 CMP" if value == "1 CMPs" else value) for noun, _, value in described]


def _profiles(line: Line) -> Iterator[tuple[str, str, Floats, Floats]]:
    """The names of the two axes, and the values across and up."""
    survey, index = line.survey, line.survey.index
    if len(survey.cdps) == 1:
        return
    edges = np.linspace(*cdp_span(survey), _POINTS + 1)
    yield "Fold", "CDP", (edges[:-1] + edges[1:]) / 2, index.folds_between(edges).astype(float)
    stations, ground = stations_of(survey), topography_of(survey)
    if stations and isinstance(ground, Topography):
        yield "Elevation (m)", "Distance along the line (m)", stations.distances, ground.surface
    statics = line.state.preprocessing.running(Statics)
    if statics and (delays := 1000 * trace_delays(survey, statics)).any():
        if stations:
            at = ~stations.is_source
            along = stations.distances[at], stations.mean(delays)[at]
            yield "Static (ms)", "Receiver's distance along the line (m)", *along
        else:
            yield (
                "Static (ms)",
                "CDP",
                np.array(survey.cdps, float),
                index.mean_by_cmp(delays.sum(axis=0)),
            )
