"""What a click does: on the gather, and on a spectrum."""

from enum import Enum

from PySide6.QtCore import QObject, Signal


class Tool(Enum):
    """A mute tool's value is the name of its field in the trace edits."""

    TOP_MUTE = "top_mute"
    INNER_MUTE = "inner_mute"
    KILL = "kill"


class Tools(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: Tool | None = None
        self.snapping = True

    def choose(self, tool: Tool | None) -> None:
        self.current = tool
        self.changed.emit()
