"""The tool bar, which also owns the items of the menus."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar

from moveout_app.state.desk import Desk
from moveout_app.views.fields import NumberField, label
from moveout_app.window.actions import Items
from moveout_app.window.commands.deblend import deblend_menu
from moveout_app.window.commands.depth import depth_menu
from moveout_app.window.commands.edit import edit_menu
from moveout_app.window.commands.files import file_menu
from moveout_app.window.commands.image import image_menu
from moveout_app.window.commands.phase import phase_menu
from moveout_app.window.commands.picks import picks_menu
from moveout_app.window.commands.traces import traces_menu
from moveout_app.window.commands.view import go_menu, view_menu
from moveout_app.window.layouts import LAYOUTS
from moveout_app.window.workspace import Workspace

# By their icons. A bar is a separator.
_BEFORE_CDP = "open save | undo redo | back previous"
_AFTER_CDP = "next forward | snap automatic | top-mute inner-mute kill | wiggle fit |"


class Commands(QToolBar):
    """`menus` holds the items of each menu, by its title."""

    def __init__(self, desk: Desk, workspace: Workspace, files: Items) -> None:
        super().__init__(iconSize=QSize(18, 18))
        self._desk, self._docks = desk, workspace.docks
        self.cdp, self.sets = self._cdp_field(), QComboBox()
        self.sets.setToolTip("The pick set that is edited and stacked. See the Picks menu.")
        self.sets.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sets.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 15))
        self.sets.textActivated.connect(desk.line.choose_set)
        self._about_gather = label(role="faint")
        self._about_gather.setIndent(8)
        self._about_gather.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._about_gather.setMinimumWidth(1)
        self.menus = {
            "&File": file_menu(self, desk, workspace),
            "&Edit": edit_menu(self, desk),
            "&Picks": picks_menu(self, desk),
            "&Traces": traces_menu(self, desk, workspace),
            "&Image": image_menu(self, desk, workspace),
            "P&hase": phase_menu(self, desk, workspace),
            "&Depth": depth_menu(self, desk, workspace),
            "De&blend": deblend_menu(self, desk, workspace),
            "&Go": go_menu(self, desk, workspace, self.cdp),
            "&View": view_menu(self, desk, workspace),
        }
        items = [item for items in (files, *self.menus.values()) for item in items if item]
        self._tools = {item.property("icon_name"): item for item in items}
        if desk.survey.options.section:
            for title in ("&Picks", "&Traces", "&Image", "&Depth"):
                for item in filter(None, self.menus.pop(title)):
                    item.setVisible(False)
        self._add(_BEFORE_CDP)
        self.addWidget(self.cdp)
        self._add(_AFTER_CDP)
        self._after_switches = self.addSeparator()
        workspace.switched.connect(self._show_switches)
        self._sets_place = self.addWidget(self.sets)
        self.addWidget(self._about_gather)
        desk.document.changed.connect(self._follow)
        desk.cursor.cdp_changed.connect(self._follow)
        self._follow()

    def _cdp_field(self) -> NumberField:
        index = self._desk.survey.index
        field = NumberField(index.cdps[0], index.cdps[-1], index.step, 0, "")
        field.setPrefix("CDP ")
        field.setToolTip("Type a CDP number to go to it.")
        field.setButtonSymbols(NumberField.ButtonSymbols.NoButtons)
        field.setAlignment(Qt.AlignmentFlag.AlignCenter)
        field.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        field.setFixedWidth(self.fontMetrics().horizontalAdvance(f"CDP {index.cdps[-1]}000"))
        field.valueChanged.connect(self._go_to)
        return field

    def _show_switches(self, workspace: str) -> None:
        self._sets_place.setVisible(
            not LAYOUTS[workspace].migrated and not self._desk.survey.options.section
        )
        for dock in self._docks.values():
            self.removeAction(dock.toggleViewAction())
        for name in LAYOUTS[workspace].switches:
            self.insertAction(self._after_switches, self._docks[name].toggleViewAction())

    def _add(self, names: str) -> None:
        for name in names.split():
            if name == "|":
                self.addSeparator()
            else:
                self.addAction(self._tools[name])

    def _follow(self) -> None:
        sets, about = self._desk.state.sets, self._describe_gather()
        self.cdp.show_value(self._desk.cursor.cdp)
        if sets.names != [self.sets.itemText(row) for row in range(self.sets.count())]:
            self.sets.clear()
            self.sets.addItems(sets.names)
        self.sets.setCurrentIndex(sets.names.index(sets.active))
        self._about_gather.setText(about)
        self._about_gather.setToolTip(about)

    def _describe_gather(self) -> str:
        """What is done to the traces is always in view, since the window may have chosen it."""
        index, flow = self._desk.survey.index, self._desk.document.flow
        if flow.survey.options.section:
            return f"A section of {len(index.cdps):,} traces"
        first, last = index.span(self._desk.cursor.cdp, flow.conditioning.supergather)
        traces = f"{len(index.select(first, last)[0])} traces"
        if flow.conditioning.supergather > 1:
            traces += f" of {flow.conditioning.supergather} CMPs"
        return ", ".join(
            [traces, *["still blended"] * bool(flow.survey.options.schedule), *flow.steps]
        )

    def _go_to(self, cdp: float) -> None:
        self._desk.cursor.go_to(cdp)
        self.cdp.show_value(self._desk.cursor.cdp)
