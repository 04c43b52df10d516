"""The pages on horizons: their depths with error bands, and the misties at wells."""

from collections.abc import Sequence

import numpy as np
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from moveout.data import TimeUnit
from moveout.depth.horizons.conversion import DepthConversion, HorizonDepth
from moveout.display.panel import line_panel
from moveout.display.raster import Viewport, density
from moveout.workflows.report.paper import BLUE, LEFT, RED, RIGHT, TOP, WHITE, Paper, Table
from moveout.workflows.report.plot import GREYS, Plot
from moveout.workflows.report.sections import cdp_span
from moveout.workflows.results import Section

_COLOURS = [*map(HexColor, (0xE8590C, 0x1C7ED6, 0x2B9348, 0xAE3EC9, 0xC99700, 0x0C8599))]
_HEIGHT, _PIXELS, _POINTS = 270, (1600, 700), 400
_MOST_HORIZONS, _MOST_ROWS = 10, 36


def page_count(conversion: DepthConversion | None) -> int:
    return 1 + bool(conversion.misties) if conversion else 0


def horizon_pages(paper: Paper, conversion: DepthConversion, stack: Section) -> None:
    field, survey = conversion.field, stack.survey
    how = f"By {'migration' if field.migrated else 'stacking'} velocities"
    how += ", tied to the wells" * conversion.is_tied
    caption = f"{how}, with bands of 1σ and 2σ. Datum: {field.datum}."
    paper.page("Horizons in depth", " ".join([caption, *conversion.cautions]))
    down, across = conversion.depth_axis(survey.time.step), cdp_span(survey)
    panel = line_panel(conversion.stretched(stack.samples, survey.time), survey.cdps, down)
    plot = Plot(paper, LEFT + 38, TOP + 12, RIGHT - LEFT - 38, _HEIGHT, across, (0, down.end))
    clip = 1.5 * panel.percentile(99)
    plot.image(density(panel, Viewport(*across, 0, down.end, *_PIXELS), -clip, clip, GREYS))
    depths = [each for each in conversion.depths if each.depth.size]
    for number, each in enumerate(depths):
        colour = _COLOURS[number % len(_COLOURS)]
        for run in each.horizon.runs(conversion.line):
            rows = np.unique(np.linspace(run.start, run.stop - 1, _POINTS).astype(np.int64))
            cdps, depth, sigma = each.horizon.cdps[rows], each.depth[rows], each.sigma[rows]
            for size in (sigma, 2 * sigma):
                edges = np.r_[depth - size, (depth + size)[::-1]]
                plot.curve(np.r_[cdps, cdps[::-1]], edges, colour, filled=True)
            plot.curve(cdps, depth, colour)
        x, y = map(float, plot.at(each.horizon.cdps[0], each.depth[0]))
        paper.fill(x + 1, y - 15, stringWidth(each.horizon.name, "Helvetica", 8) + 6, 11, WHITE)
        paper.text(x + 4, y - 7, each.horizon.name, 8, colour)
    for levels in conversion.levels:
        cdp = levels.well.cdp or 0
        plot.curve([cdp, cdp], [0, levels.depths.max(initial=down.end / 20)], RED)
        paper.text(float(plot.at(cdp, 0)[0]), plot.y - 3, levels.well.name, 7, RED, align=0.5)
    plot.axes("Stack", "CDP", "Depth (m)", whole=True)
    head = "Name", "CDPs", "Depth (m)", "Median σ (m)", "Most σ sideways (m)", "Greatest high"
    table: list[Sequence[str]] = [
        head,
        *(_row(conversion, each) for each in depths[:_MOST_HORIZONS]),
    ]
    table += [[f"{len(depths) - _MOST_HORIZONS} more are not listed."]] * (
        len(depths) > _MOST_HORIZONS
    )
    shares = 0.16, 0.1, 0.13, 0.1, 0.13, 0.38
    paper.tables(
        LEFT, plot.y + _HEIGHT + 28, RIGHT - LEFT, [Table("Horizons", table, shares, True)]
    )
    if conversion.misties:
        _well_page(paper, conversion, TimeUnit.of(survey.time))


def _row(conversion: DepthConversion, depth: HorizonDepth) -> tuple[str, ...]:
    cdps, digits = depth.horizon.cdps, int(depth.depth.max() < 200)
    high = max(conversion.highs(depth), key=lambda each: each.relief, default=None)
    return (
        depth.horizon.name,
        f"{cdps[0]} to {cdps[-1]}",
        f"{depth.depth.min():,.{digits}f} to {depth.depth.max():,.{digits}f}",
        *(f"{size:.{digits + 1}f}" for size in (np.median(depth.sigma), depth.sigma_x.max())),
        f"{high.relief:.1f} ± {high.sigma:.1f} m at CDP {high.cdp}; "
        f"closes in {high.probability:.0%}"
        if high
        else "None",
    )


def _well_page(paper: Paper, conversion: DepthConversion, unit: TimeUnit) -> None:
    paper.page(
        "Wells",
        "A mistie is the seismic depth, before tying, less the well's. One of many σ is "
        "anisotropy, which makes seismic thicknesses √(1 + 2δ) times the true ones.",
    )
    misties, deltas = conversion.misties, conversion.deltas
    every = -(-len(misties) // _MOST_ROWS)
    shown = [each for n, each in enumerate(misties[::-1]) if each.top or not n % every][::-1]
    rows = [
        (m.well, m.top or "Checkshot", unit.number(m.time), f"{m.depth:,.1f}", f"{m.mistie:+.1f}",
         f"{m.mistie / m.sigma:+.1f}")
        for m in shown[: _MOST_ROWS + 8]
    ]  # fmt: skip
    head = "Well", "Level", unit.title, "Depth (m)", "Mistie (m)", "In σ"
    title = "Misties" + f", {len(rows)} of {len(misties)}" * (len(rows) < len(misties))
    paper.tables(LEFT, TOP, 440, [Table(title, [head, *rows], (0.2, 0.24, *[0.14] * 4), True, RED)])
    intervals = [
        (d.well, f"{d.top:,.0f} to {d.base:,.0f}", f"{d.delta:z.3f} ± {d.sigma:.3f}")
        for d in deltas[:_MOST_ROWS]
    ]
    table = Table(
        "δ by interval", [("Well", "Depth (m)", "δ"), *intervals], (0.3, 0.35, 0.35), True, BLUE
    )
    paper.tables(RIGHT - 290, TOP, 290, [table])
