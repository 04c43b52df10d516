"""Pages of sections side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Samples, Survey, TimeUnit, signal_time
from moveout.display.panel import survey_panel
from moveout.display.raster import Pixels, Viewport, density
from moveout.workflows.report.paper import INK, Paper
from moveout.workflows.report.plot import GREYS, MAGMA, VIRIDIS, Plot, Span, span_of
from moveout.workflows.results import Section

_COLUMNS, _ROWS = 1500, 800  # Pixels on a page, at about 150 to the inch.
_KEPT = 300  # Traces, and samples of each, for the colour scale and the medians.


@dataclass(frozen=True, eq=False)
class Picture:
    """All that is kept of a section: its `pixels`, and `some` samples from all over it."""

    title: str
    label: str
    some: Samples
    pixels: Pixels
    colours: Pixels
    span: Span

    @classmethod
    def of(cls, section: Section, name: str, title: str, per_page: int) -> "Picture":
        samples, survey = section.samples, section.survey
        panel, time = survey_panel(samples, survey), signal_time(survey)
        samples = samples[:, survey.time.nearest(time.start) :][:, : time.size]
        across, down = (-(-size // _KEPT) for size in samples.shape)
        some = samples[::across, :: down if len(samples) > 1 else 1].copy()
        if name == "stack":
            colours, span = GREYS, (-panel.percentile(98), panel.percentile(98))
        elif name.startswith("sigma"):
            colours, span = MAGMA, (0, float(np.percentile(some, 99)) or 1)
        else:
            colours, span = VIRIDIS, span_of(np.percentile(some, [0.2, 99.8]))
        width = min(_COLUMNS // per_page, 8 * len(samples) + 200)
        view = Viewport(*cdp_span(survey), time.start, time.end, width, _ROWS)
        pixels = density(panel, view, *span, colours)
        gaps = survey.index.folds_between(np.linspace(view.left, view.right, width + 1)) == 0
        pixels[:, gaps] = GREYS[0]
        label = f"{title} ({section.unit})" if section.unit else "Amplitude"
        return cls(title, label, some, pixels, colours, span)


def cdp_span(survey: Survey) -> Span:
    half = survey.index.step / 2
    return float(survey.cdps[0] - half), float(survey.cdps[-1] + half)


def section_page(paper: Paper, survey: Survey, pictures: Sequence[Picture]) -> list[Plot]:
    """A single gather has curves in place of images."""
    plots, is_line = [], len(survey.cdps) > 1
    for number, picture in enumerate(pictures):
        across = cdp_span(survey) if is_line else span_of(picture.some, 0.05)
        column = (number, len(pictures)) if is_line or len(pictures) > 1 else (1, 3)
        plots.append(plot := Plot.column(paper, *column, across, survey))
        if is_line:
            plot.image(picture.pixels)
            plot.colour_bar(picture.colours, picture.span, picture.label)
        else:
            plot.curve(picture.some[0], signal_time(survey).values, INK)
        label = "CDP" if is_line else picture.label
        plot.axes(picture.title, label, TimeUnit.of(survey.time), whole=is_line)
    return plots
