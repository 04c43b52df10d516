"""Draw the icon as the PNG file named, from which those of Windows and macOS are made."""

import sys
from importlib.resources import files

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

reader = QImageReader(str(files("moveout_resources") / "icons" / "moveout.svg"))
reader.setScaledSize(QSize(512, 512))
if not reader.read().save(sys.argv[1]):
    sys.exit(f"The icon could not be drawn: {reader.errorString()}")
