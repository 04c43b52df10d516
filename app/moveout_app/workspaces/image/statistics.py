"""The uncertainty maps in figures: their summary, and their histogram over the reflectors."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea

from moveout.spectra import MEASURE_LABELS, SEMBLANCE
from moveout_app.document import Session
from moveout_app.plots import (
    AxisLabel,
    KeyLegend,
    Legend,
    Plot,
    PlotPainter,
    faded,
    quantity_text,
    unit_of,
)
from moveout_app.workspaces.image.view_model import MigrationAnalysis

_MEANING = (
    "<b>Width</b> is how broad the spectrum is about the pick: weighting narrows it, without "
    "making the pick better. <b>Standard error</b> is how far noise is likely to have moved the "
    "pick, whatever the weighting."
)


def summary_html(session: Session) -> str:
    if (maps := MigrationAnalysis.of(session).current_maps) is None:
        return _MEANING
    both, limit = maps.comparison, session.state.uncertainty_display.limit
    text = partial(quantity_text, quantity=both.quantity, session=session)
    rows = [[f"<b>{both.quantity.title_text}</b>", "Median", "90 % under"]]
    rows[0] += [f"Over {text(limit)}"] if limit else []
    for measure, each in ((SEMBLANCE, both.conventional), (both.measure, both.weighted)):
        sizes = [text(each.quantile(share)) for share in (0.5, 0.9)]
        over = [f"{each.share_above(limit):.0%}"] if limit else []
        rows.append([MEASURE_LABELS[measure], *sizes, *over])
    if not both.quantity.is_width:
        rows = [rows[0], ["Any spectrum", *rows[1][1:]]]
    else:
        rows.append(["Ratio", f"{both.ratio.quantile(0.5):.2f}", f"{both.ratio.quantile(0.9):.2f}"])
    cells = (
        "".join(f"<td style='padding-right: 16px'>{cell}</td>" for cell in row) for row in rows
    )
    return (
        f"{_MEANING}<table style='margin-top: 4px'><tr>{'</tr><tr>'.join(cells)}</tr></table>"
        + both.maps.warning
    )


class SummaryPane(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self.text = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, margin=4)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self.text)
        migration = MigrationAnalysis.of(session)
        for signal in (migration.maps.changed, migration.changed, session.document.changed):
            signal.connect(self._update)
        self._update()

    def _update(self) -> None:
        self.text.setText(summary_html(self._session))


class HistogramPane(Plot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, (0, 1), (0, 100), downward=False)
        self.migration = MigrationAnalysis.of(session)
        self.attach(self.migration)
        self.migration.maps.changed.connect(self._on_maps_changed)
        self._on_maps_changed()

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        quantity = self.session.state.uncertainty_display.quantity
        name, size = unit_of(quantity, self.session)
        title = f"{quantity.title_text} on reflectors ({name})"
        return AxisLabel(title, size), AxisLabel("Share (%)")

    def legend(self) -> Legend:
        names = "Conventional", MEASURE_LABELS[self.session.state.uncertainty_display.weighted]
        return KeyLegend(list(zip(names, self.theme.series, strict=False)))

    def draw(self, painter: PlotPainter) -> None:
        analysis = self.migration
        if (uncertainty := analysis.maps.value) is None:
            painter.placeholder(analysis.maps_placeholder_text or "Mapping…")
            return
        both = uncertainty.comparison
        for each, colour in zip(
            (both.conventional, both.weighted), self.theme.series, strict=False
        ):
            edges, shares = each.histogram(both.top)
            outline = np.repeat(edges, 2), np.pad(np.repeat(shares, 2), 1)
            painter.area(*outline, faded(colour, 0.25))
            painter.curve(*outline, colour, 1.0)
        if limit := self.session.state.uncertainty_display.limit:
            painter.vertical_line(limit, self.theme.warning, 2)
        if analysis.current_maps is None:
            painter.dim()

    def _on_maps_changed(self) -> None:
        if uncertainty := self.migration.maps.value:
            both = uncertainty.comparison
            peak = max(
                each.histogram(both.top)[1].max() for each in (both.conventional, both.weighted)
            )
            self.x_range.set_limits(0, both.top)
            self.y_range.set_limits(0, 1.08 * peak or 100)
        self.refresh()
