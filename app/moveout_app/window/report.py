"""The one-page report on the image's uncertainty."""

from datetime import date
from html import escape
from pathlib import Path

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QPainter, QPalette, QTextDocument
from PySide6.QtWidgets import QApplication

from moveout.errors import InputError
from moveout_app import theme
from moveout_app.panes.summary import summary_html
from moveout_app.state.desk import Desk
from moveout_app.views.figure import SHARPNESS, save_drawing
from moveout_app.views.measures import NAMES
from moveout_app.views.plot import Plot
from moveout_app.window.layouts import BOTTOM, TOP

_PAGE = QSize(1123, 794)  # A4, at 96 dots an inch.
_PLACES = {
    "image": QRect(30, 92, 640, 350),
    "histogram": QRect(690, 292, 403, 150),
    "conventional": QRect(30, 472, 350, 298),
    "weighted": QRect(386, 472, 350, 298),
    "ratio": QRect(742, 472, 350, 298),
}


def save_report(desk: Desk, path: Path) -> None:
    imaging, migration = desk.imaging, desk.state.migration
    if (
        imaging.maps.value is None
        or imaging.maps.pending
        or imaging.outdated
        or imaging.film is not None
    ):
        raise InputError(
            "There are no current uncertainty maps to report on.",
            "Migrate and pick, put the velocity slider at far left, and wait for the maps.",
        )
    speeds = (desk.velocity_text(v) for v in (migration.v0, migration.vmin, migration.vmax))
    head = (
        f"<big><b>Structural uncertainty of {escape(desk.survey.path.name)}</b></big><br>"
        + "Migrated at {}, and continued from {} to {}. ".format(*speeds)
        + f"{desk.state.migration_picks.count} picks; vectors by {NAMES[migration.measure]}. "
        f"Traces: {escape(', '.join(desk.document.flow.steps) or 'as in the file')}. {date.today()}"
    )

    def draw(painter: QPainter) -> None:
        _write(painter, head, QRect(30, 22, 1063, 0))
        _write(painter, summary_html(desk), QRect(690, 92, 403, 0))
        for name, place in _PLACES.items():
            kind = {**TOP, **BOTTOM}[name]
            _write(painter, f"<b>{kind.title}</b>", place.translated(0, -22))
            # Panes of their own, since the window's may be hidden or of any shape.
            pane = kind.make(desk)
            assert isinstance(pane, Plot)
            pane.setProperty("printing", True)
            pane.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            pane.setFixedSize(place.size())
            pane.show()
            painter.save()
            painter.translate(place.topLeft())
            pane.print_on(painter, SHARPNESS)
            painter.restore()
            pane.hide()
            pane.deleteLater()
            QApplication.sendPostedEvents(pane, QEvent.Type.DeferredDelete)

    with theme.on_paper():
        save_drawing(draw, _PAGE, "Structural uncertainty", path, desk.inputs)


def _write(painter: QPainter, html: str, place: QRect) -> None:
    document, context = QTextDocument(), QAbstractTextDocumentLayout.PaintContext()
    document.setHtml(html)
    document.setTextWidth(place.width())
    context.palette.setColor(QPalette.ColorRole.Text, QColor(theme.inks().text))
    painter.save()
    painter.translate(place.topLeft())
    document.documentLayout().draw(painter, context)
    painter.restore()
