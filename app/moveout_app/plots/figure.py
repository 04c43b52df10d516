"""A pane as a PNG or PDF file, under a title."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication, QWidget

from moveout.io.output import whole_file
from moveout_app.plots.plot import Plot
from moveout_app.theme import theme_colours

PRINT_SCALE = 3
_MARGIN = 8
_MIN_SIZE = QSize(460, 420)


def save_figure(pane: QWidget, title: str, path: Path, inputs: list[Path]) -> None:
    """In a PDF, axes and words stay vectors. Any other suffix gives a PNG."""
    with printing(
        pane, pane.size().expandedTo(_MIN_SIZE) if isinstance(pane, Plot) else pane.size()
    ):
        _save(pane, title, path, inputs)


@contextmanager
def printing(pane: QWidget, size: QSize) -> Iterator[None]:
    """Meanwhile the pane has that size, and no marks of where the user is."""
    before = pane.size()
    pane.setProperty("printing", True)
    pane.resize(size)
    try:
        yield
    finally:
        pane.resize(before)
        pane.setProperty("printing", False)


def _save(pane: QWidget, title: str, path: Path, inputs: list[Path]) -> None:
    font, flags = pane.font(), Qt.TextFlag.TextWordWrap.value
    head = pane.fontMetrics().boundingRect(0, 0, pane.width(), 0, flags, title).height() + _MARGIN
    size = QSize(pane.width() + 2 * _MARGIN, pane.height() + head + 2 * _MARGIN)

    def draw(painter: QPainter) -> None:
        painter.fillRect(
            QRectF(0, 0, size.width() + 2, size.height() + 2), QColor(theme_colours().base)
        )
        painter.translate(_MARGIN, _MARGIN)
        painter.setFont(font)
        painter.setPen(QColor(theme_colours().text))
        painter.drawText(QRectF(0, 0, pane.width(), head), flags, title)
        painter.translate(0, head)
        if isinstance(pane, Plot):
            pane.print_on(painter, PRINT_SCALE)
        else:
            pane.render(painter, QPoint())

    save_drawing(draw, size, title, path, inputs)


def save_drawing(
    draw: Callable[[QPainter], None], size: QSize, title: str, path: Path, inputs: list[Path]
) -> None:
    # Into memory first, since Qt would not say why a write failed.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".pdf":
        writer, dpi = QPdfWriter(buffer), round(QApplication.primaryScreen().logicalDotsPerInchX())
        writer.setResolution(dpi)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        writer.setPageSize(QPageSize(QSizeF(size) / dpi, QPageSize.Unit.Inch, "", exact))
        writer.setPageMargins(QMarginsF())
        writer.setTitle(title)
        with QPainter(writer) as painter:
            draw(painter)
    else:
        image = QImage(size * PRINT_SCALE, QImage.Format.Format_RGB32)
        image.fill(QColor(theme_colours().base))
        image.setDevicePixelRatio(PRINT_SCALE)
        with QPainter(image) as painter:
            draw(painter)
        QImageWriter(buffer, b"png").write(image)
    with whole_file(path, inputs) as scratch:
        scratch.write_bytes(buffer.data().data())
