"""The one-page report on the image's uncertainty."""

from datetime import date
from html import escape
from pathlib import Path

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QPainter, QPalette, QTextDocument
from PySide6.QtWidgets import QApplication

from moveout.errors import InputError
from moveout.spectra import MEASURE_LABELS
from moveout_app import theme
from moveout_app.document import Session
from moveout_app.plots import PRINT_SCALE, Plot, save_drawing
from moveout_app.shell import Area, pane_specs
from moveout_app.workspaces.image.statistics import summary_html
from moveout_app.workspaces.image.view_model import MigrationAnalysis

_PAGE = QSize(1123, 794)  # A4, at 96 dots an inch.
_PLACES = {
    "image": QRect(30, 92, 640, 350),
    "histogram": QRect(690, 292, 403, 150),
    "conventional": QRect(30, 472, 350, 298),
    "weighted": QRect(386, 472, 350, 298),
    "ratio": QRect(742, 472, 350, 298),
}


def save_report(session: Session, path: Path) -> None:
    analysis, migration = MigrationAnalysis.of(session), session.state.migration
    if analysis.current_maps is None or analysis.velocity_index is not None:
        raise InputError(
            "There are no current uncertainty maps to report on.",
            "Migrate and pick, put the velocity slider at far left, and wait for the maps.",
        )
    steps = ", ".join(session.state.preprocessing.summary) or "as in the file"
    count, measure = session.state.migration_picks.count, MEASURE_LABELS[migration.measure]
    speeds = (session.velocity_text(v) for v in (migration.v0, migration.vmin, migration.vmax))
    head = (
        f"<big><b>Structural uncertainty of {escape(session.survey.path.name)}</b></big><br>"
        + "Migrated at {}, and continued from {} to {}. ".format(*speeds)
        + f"{count} picks; vectors by {measure}. Traces: {escape(steps)}. {date.today()}"
    )

    def draw(painter: QPainter) -> None:
        _write(painter, head, QRect(30, 22, 1063, 0))
        _write(painter, summary_html(session), QRect(690, 92, 403, 0))
        for name, place in _PLACES.items():
            spec = (pane_specs(Area.TOP) | pane_specs(Area.BOTTOM))[name]
            _write(painter, f"<b>{spec.title}</b>", place.translated(0, -22))
            # Panes of their own, since the window's may be hidden or of any shape.
            pane = spec.make(session)
            assert isinstance(pane, Plot)
            pane.setProperty("printing", True)
            pane.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            pane.setFixedSize(place.size())
            pane.show()
            painter.save()
            painter.translate(place.topLeft())
            pane.print_on(painter, PRINT_SCALE)
            painter.restore()
            pane.hide()
            pane.deleteLater()
            QApplication.sendPostedEvents(pane, QEvent.Type.DeferredDelete)

    with theme.print_colours():
        save_drawing(draw, _PAGE, "Structural uncertainty", path, session.line.protected)


def _write(painter: QPainter, html: str, place: QRect) -> None:
    document, context = QTextDocument(), QAbstractTextDocumentLayout.PaintContext()
    document.setHtml(html)
    document.setTextWidth(place.width())
    context.palette.setColor(QPalette.ColorRole.Text, QColor(theme.theme_colours().text))
    painter.save()
    painter.translate(place.topLeft())
    document.documentLayout().draw(painter, context)
    painter.restore()
