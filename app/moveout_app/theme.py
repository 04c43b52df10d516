"""Light and dark: the palette, the colours of the plots, and icons in the text's colour."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

SCHEMES = ("System", "Light", "Dark")
_printing: list[bool] = []
_RESOURCES = files("moveout_resources")


@dataclass(frozen=True)
class ThemeColours:
    window: str
    base: str
    button: str
    border: str
    text: str
    faint: str
    accent: str
    warning: str
    notice: str
    series: tuple[str, ...]


LIGHT = ThemeColours(
    "#eef0f3",
    "#ffffff",
    "#fafbfc",
    "#cdd2d9",
    "#1d232b",
    "#5f6975",
    "#1668c7",
    "#c62828",
    "#fff4d4",
    ("#1668c7", "#d9730d", "#12876a", "#a347ba", "#c2185b"),
)
DARK = ThemeColours(
    "#24282e",
    "#181b20",
    "#333942",
    "#414853",
    "#e3e7ec",
    "#9aa4b1",
    "#5aa9ff",
    "#ff7b72",
    "#453c1f",
    ("#5aa9ff", "#ffab4d", "#4cd4a8", "#d998ec", "#ff8fb1"),
)

# Drawn over data, whose colours do not follow the theme.
RIVAL, MULTIPLE = "#ffe14d", "#ff8a80"
PICK, SELECTED, HOVER, IMPOSSIBLE, HALO = "#ffffff", "#ff8a1f", "#19d3ff", "#ff3b30", "#b0101418"
WELL = "#00e0b8"
HORIZONS = "#ffd21f", "#3ddc5a", "#ff6b9d", "#4db8ff", "#c792ff", "#ff9e57"
BEFORE, AFTER, GUIDE, WIDTH, MUTE = "#ffb3c1", "#a5d8ff", "#ff5ce1", "#ffe9a8", "#35d461"


@cache
def theme_colours() -> ThemeColours:
    if _printing:
        return LIGHT
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


@contextmanager
def print_colours() -> Iterator[None]:
    """Meanwhile the colours are the light ones, whatever the theme."""
    _printing.append(True)
    theme_colours.cache_clear()
    try:
        yield
    finally:
        _printing.pop()
        theme_colours.cache_clear()


def apply(scheme: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if scheme == "Dark" or (scheme != "Light" and system_is_dark) else LIGHT
    theme_colours.cache_clear()
    application.setPalette(_palette(chosen))
    sheet = (_RESOURCES / "style.qss").read_text("utf-8")
    icons = Path(str(_RESOURCES / "icons")).as_posix()
    for name, value in {**vars(chosen), "icons": icons}.items():
        sheet = sheet.replace(f"@{name}", str(value))
    application.setStyleSheet(sheet)


def icon(name: str) -> QIcon:
    drawing = (_RESOURCES / "icons" / f"{name}.svg").read_text("utf-8")
    result, colours = QIcon(), theme_colours()
    for mode, colour in ((QIcon.Mode.Normal, colours.text), (QIcon.Mode.Disabled, colours.border)):
        renderer = QSvgRenderer(drawing.replace("currentColor", colour).encode())
        for size in (18, 36, 72, 144):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter, QRectF(pixmap.rect()))
            result.addPixmap(pixmap, mode)
    return result


def _palette(colours: ThemeColours) -> QPalette:
    palette, role = QPalette(QColor(colours.button), QColor(colours.window)), QPalette.ColorRole
    for colour, roles in (
        (colours.base, [role.Base, role.ToolTipBase, role.HighlightedText]),
        (colours.window, [role.AlternateBase]),
        (colours.faint, [role.PlaceholderText]),
        (colours.accent, [role.Highlight, role.Accent, role.Link]),
        (colours.text, [role.WindowText, role.Text, role.ButtonText, role.ToolTipText]),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    dimmed = QColor(colours.faint)
    dimmed.setAlpha(150)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, dimmed)
    return palette
