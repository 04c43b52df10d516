"""Pages, text and tables. Lengths are in points, and y runs down from the top of the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

from reportlab import rl_config
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import getFont, stringWidth
from reportlab.pdfgen.canvas import Canvas

rl_config.useA85 = 0  # Encoding images as text would take longer than all the rest.

WIDTH, HEIGHT = landscape(A4)
LEFT, RIGHT, TOP, BOTTOM = 40.0, WIDTH - 40, 88.0, HEIGHT - 44
INK, GREY, RULE, TINT = map(HexColor, (0x1C2430, 0x5B6573, 0xCCD2DA, 0xF0F3F7))
WHITE, BLUE, RED = map(HexColor, (0xFFFFFF, 0x17599C, 0xC8321E))
_PLAIN, _BOLD = "Helvetica", "Helvetica-Bold"
_LEADING, _PADDING, _HEADING = 1.25, 0.7, 3.6  # In font sizes.
_LONGEST_NAME = 90


@dataclass(frozen=True)
class Table:
    """Columns take `shares` of the width. If `headed`, the first row names them."""

    title: str
    rows: Sequence[Sequence[str]]
    shares: Sequence[float] = (0.4, 0.6)
    headed: bool = False
    colour: Color = BLUE


class Paper:
    def __init__(self, file: BinaryIO, name: str, pages: int) -> None:
        self.canvas = Canvas(file, (WIDTH, HEIGHT), lang="en")
        self.canvas.setTitle(f"Velocity report: {name.encode(errors='replace').decode()}")
        self.canvas.setCreator("Moveout")
        self.canvas.setAuthor("")
        self.canvas.setSubject("")
        self.name, self._pages, self._number = _printable(name), pages, 0
        if len(self.name) > _LONGEST_NAME:
            self.name = f"{self.name[: _LONGEST_NAME // 2]}…{self.name[-_LONGEST_NAME // 2 :]}"

    def page(self, title: str, caption: str) -> None:
        if self._number:
            self.canvas.showPage()
        self._number += 1
        self.canvas.bookmarkPage(str(self._number))
        self.canvas.addOutlineEntry(title, str(self._number))
        self.text(LEFT, 46, title, 18, bold=True)
        for row, words in enumerate(simpleSplit(caption, _PLAIN, 9, RIGHT - LEFT)):
            self.text(LEFT, 62 + 11 * row, words, 9, GREY)
        self.rule(LEFT, HEIGHT - 36, RIGHT, HEIGHT - 36)
        self.text(LEFT, HEIGHT - 24, f"Moveout velocity report · {self.name}", colour=GREY)
        self.text(RIGHT, HEIGHT - 24, f"Page {self._number} of {self._pages}", 8, GREY, align=1)

    def text(
        self, x: float, y: float, words: str, size: float = 8, colour: Color = INK,
        *, align: float = 0, bold: bool = False, turned: bool = False,
    ) -> None:  # fmt: skip
        """`align` is the share of its length that lies before (x, y)."""
        font, text = _BOLD if bold else _PLAIN, self.canvas.beginText()
        back, along, up = align * stringWidth(words, font, size), int(not turned), int(turned)
        text.setTextTransform(along, up, -up, along, x - back * along, HEIGHT - y - back * up)
        text.setFont(font, size)
        text.setFillColor(colour)
        text.textOut(words)
        self.canvas.drawText(text)

    def rule(self, x: float, y: float, to_x: float, to_y: float, colour: Color = RULE) -> None:
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(0.5)
        self.canvas.line(x, HEIGHT - y, to_x, HEIGHT - to_y)

    def fill(self, x: float, y: float, width: float, height: float, colour: Color) -> None:
        self.canvas.setFillColor(colour)
        self.canvas.rect(x, HEIGHT - y - height, width, height, stroke=0, fill=1)

    def tables(self, x: float, y: float, width: float, tables: Sequence[Table]) -> float:
        """One under another, in type small enough to fit the page. Returns where they end."""
        for size in (9, 8.5, 8, 7, 6, 5, 4):
            wrapped = [[_wrapped(row, t, width, size) for row in t.rows] for t in tables]
            lines = [max(map(len, row)) for rows in wrapped for row in rows]
            height = _LEADING * sum(lines) + _PADDING * len(lines) + _HEADING * len(tables)
            if y + size * height <= BOTTOM:
                break
        for table, rows in zip(tables, wrapped, strict=True):
            self.text(x, y + size, table.title, size + 2, table.colour, bold=True)
            y += size * _HEADING / 2
            for number, row in enumerate(rows):
                self.rule(x, y, x + width, y, RULE if number else table.colour)
                is_head = table.headed and not number
                for column, cell in enumerate(row):
                    left = x + width * sum(table.shares[:column])
                    is_label = is_head or (len(row) == 2 and not column)
                    for down, words in enumerate(cell, 1):
                        at = y + size * _LEADING * down
                        self.text(left, at, words, size, GREY if is_label else INK)
                y += size * (_LEADING * max(map(len, row)) + _PADDING)
            y += size * _HEADING / 2
        return y


def _wrapped(row: Sequence[str], table: Table, width: float, size: float) -> list[list[str]]:
    """A row of one cell spans the table."""
    cells = zip(row, table.shares if len(row) > 1 else [1], strict=True)
    return [simpleSplit(cell, _PLAIN, size, share * width - 6) for cell, share in cells]


def _printable(name: str) -> str:
    """With escapes for what PDF's standard fonts lack, which would all print as the same box."""
    encodings = [getFont(font).encName for font in (_PLAIN, "Symbol")]
    return "".join(
        letter
        if letter.isprintable() and any(letter.encode(each, "ignore") for each in encodings)
        else ascii(letter)[1:-1]
        for letter in name
    )
