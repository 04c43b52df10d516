"""The menu items and the tool bar that act on an open project."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar

from moveout.display.settings import TraceStyle
from moveout.spectra.parameters import Measure
from moveout_app.state.desk import Desk
from moveout_app.views.fields import NumberField, label
from moveout_app.window.actions import action, dress, switch
from moveout_app.window.workspace import Workspace

Items = list[QAction | None]
"""None is a separator."""

_PAGE = 10
_GAIN_STEP, _MOST_GAIN = 3, 60


class Commands(QToolBar):
    """`menus` holds the items of each menu, by its title."""

    def __init__(self, desk: Desk, workspace: Workspace, files: Items) -> None:
        super().__init__(iconSize=QSize(18, 18))
        self._desk, self._workspace = desk, workspace
        self._density = TraceStyle.GREY
        self._tools: dict[str, QAction] = {}
        index = desk.survey.index
        self.cdp = NumberField(index.cdps[0], index.cdps[-1], index.step, 0, "")
        self.cdp.setPrefix("CDP ")
        self.cdp.setToolTip("Type a CDP number to go to it.")
        self.cdp.setButtonSymbols(NumberField.ButtonSymbols.NoButtons)
        self.cdp.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.cdp.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.cdp.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.cdp.setFixedWidth(self.fontMetrics().horizontalAdvance(f"CDP {index.cdps[-1]}0000"))
        self.cdp.valueChanged.connect(self._go_to)
        self._about_gather = label(role="faint")
        self._about_gather.setIndent(8)
        self._about_gather.setMinimumWidth(1)
        self.menus = {"&Edit": self._edit(), "&Go": self._go(), "&View": self._view()}

        tools = self._tools
        self._add([*files, None, tools["undo"], tools["redo"], None])
        self._add([tools["previous-picked"], tools["previous"]])
        self.addWidget(self.cdp)
        self._add([tools["next"], tools["next-picked"], None])
        self._add([tools["snap"], tools["wiggle"], tools["fit"], None])
        self._add([*(workspace.docks[measure].toggleViewAction() for measure in Measure), None])
        self.addWidget(self._about_gather)
        desk.editor.changed.connect(self._follow)
        self._follow()

    def _edit(self) -> Items:
        editor, history = self._desk.editor, self._desk.document.history
        for name, item, keys in (
            ("undo", history.createUndoAction(self, "Undo"), "Ctrl+Z"),
            ("redo", history.createRedoAction(self, "Redo"), "Ctrl+Shift+Z, Ctrl+Y"),
        ):
            item.setIconText(name.capitalize())
            self._tools[name] = dress(item, keys, name)
        self._tools["snap"] = switch(self, "Snap to peaks", self._set_snapping, "S", "snap")
        self._tools["snap"].setChecked(editor.snapping)
        self._delete = action(self, "Delete pick", editor.delete, "Del, Backspace")
        self._delete.setAutoRepeat(False)
        self._clear = action(self, "Delete all picks at this CMP", editor.clear, "Ctrl+Del")
        return [
            self._tools["undo"],
            self._tools["redo"],
            None,
            action(self, "Select pick above", partial(editor.select_next, -1), "Up"),
            action(self, "Select pick below", partial(editor.select_next, 1), "Down"),
            action(self, "Cancel drag or selection", self._let_go, "Esc"),
            self._delete,
            self._clear,
            None,
            self._tools["snap"],
            action(self, "Estimate the scan from the data", self._desk.estimate_scan),
        ]

    def _go(self) -> Items:
        cursor = self._desk.cursor
        jump = cursor.step_to_picked
        for name, text, run, keys in (
            ("previous", "Previous CMP", partial(cursor.step, -1), "Left"),
            ("next", "Next CMP", partial(cursor.step, 1), "Right"),
            ("previous-picked", "Previous picked CMP", partial(jump, -1), "Shift+Left"),
            ("next-picked", "Next picked CMP", partial(jump, 1), "Shift+Right"),
        ):
            self._tools[name] = action(self, text, run, keys, name)
        return [
            *(self._tools[name] for name in ("previous", "next", "previous-picked", "next-picked")),
            action(self, f"Back {_PAGE} CMPs", partial(cursor.step, -_PAGE), "PgUp"),
            action(self, f"Forward {_PAGE} CMPs", partial(cursor.step, _PAGE), "PgDown"),
            None,
            action(self, "Go to CDP…", self._ask_cdp, "Ctrl+G"),
        ]

    def _view(self) -> Items:
        self._tools["fit"] = action(self, "Reset zoom", self._desk.cursor.reset_zoom, "Home", "fit")
        self._tools["wiggle"] = switch(self, "Wiggle traces", self._set_wiggle, "W", "wiggle")
        return [
            self._tools["fit"],
            self._tools["wiggle"],
            action(self, "More gain", partial(self._add_gain, _GAIN_STEP), "+, ="),
            action(self, "Less gain", partial(self._add_gain, -_GAIN_STEP), "-"),
            None,
            *(dock.toggleViewAction() for dock in self._workspace.docks.values()),
            action(self, "Reset the panes", self._workspace.arrange),
        ]

    def _add(self, items: Items) -> None:
        for item in items:
            if item is None:
                self.addSeparator()
            else:
                self.addAction(item)

    def _follow(self) -> None:
        desk, style = self._desk, self._desk.contents.display.style
        if desk.editor.dragging:
            return
        self.cdp.show_value(desk.cursor.cdp)
        self._tools["wiggle"].setChecked(style == TraceStyle.WIGGLE)
        self._density = self._density if style == TraceStyle.WIGGLE else style
        self._delete.setEnabled(bool(desk.editor.selected or desk.editor.hovered))
        self._clear.setEnabled(bool(desk.editor.function))
        self._about_gather.setText(self._describe_gather())

    def _describe_gather(self) -> str:
        """What is done to the traces is always in view, since the window may have chosen it."""
        index, done = self._desk.survey.index, self._desk.contents.conditioning
        first, last = index.span(self._desk.cursor.cdp, done.supergather)
        parts = [f"{len(index.select(first, last)[0])} traces"]
        if done.supergather > 1:
            parts[0] += f" from CDP {max(first, index.cdps[0])} to {min(last, index.cdps[-1])}"
        return ", ".join([*parts, *done.steps])

    def _go_to(self, cdp: float) -> None:
        self._desk.cursor.go_to(cdp)
        self.cdp.show_value(self._desk.cursor.cdp)

    def _ask_cdp(self) -> None:
        self.cdp.setFocus()
        self.cdp.selectAll()

    def _let_go(self) -> None:
        if self._desk.editor.dragging:
            self._desk.editor.cancel_drag()
        else:
            self._desk.editor.select(None)

    def _set_snapping(self, snapping: bool) -> None:
        self._desk.editor.snapping = snapping

    def _set_wiggle(self, wiggle: bool) -> None:
        style = TraceStyle.WIGGLE if wiggle else self._density
        self._desk.document.set_parameters("change “Style”", "display", style=style)

    def _add_gain(self, decibels: float) -> None:
        gain = min(max(self._desk.contents.display.gain + decibels, -_MOST_GAIN), _MOST_GAIN)
        self._desk.document.set_parameters("change “Gain”", "display", gain=gain)
