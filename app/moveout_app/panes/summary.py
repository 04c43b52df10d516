"""What the uncertainty maps mean, and their figures."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea

from moveout.spectra.settings import Measure
from moveout_app.state.desk import Desk
from moveout_app.views.cube_plot import amount
from moveout_app.views.measures import NAMES

_MEANING = (
    "<b>Width</b> is how broad the spectrum is about the pick: weighting narrows it, without "
    "making the pick better. <b>Standard error</b> is how far noise is likely to have moved the "
    "pick, whatever the weighting."
)


def summary_html(desk: Desk) -> str:
    imaging, limit = desk.imaging, desk.state.uncertainty_display.limit
    if imaging.maps.value is None or imaging.maps.pending or imaging.outdated:
        return _MEANING
    both = imaging.maps.value.comparison
    rows = [[f"<b>{both.quantity.title_text}</b>", "Median", "90 % under"]]
    rows[0] += [f"Over {amount(limit, both.quantity, desk)}"] if limit else []
    for measure, each in ((Measure.SEMBLANCE, both.conventional), (both.measure, both.weighted)):
        sizes = [amount(each.quantile(share), both.quantity, desk) for share in (0.5, 0.9)]
        rows.append(
            [NAMES[measure], *sizes, *([f"{each.share_above(limit):.0%}"] if limit else [])]
        )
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
    def __init__(self, desk: Desk) -> None:
        super().__init__(widgetResizable=True)
        self._desk = desk
        self.text = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, margin=4)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self.text)
        for signal in (desk.imaging.maps.changed, desk.imaging.changed, desk.document.changed):
            signal.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.text.setText(summary_html(self._desk))
