"""The tool bar."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar

from moveout.runtime import counted
from moveout_app.document import Session, StackingAnalysis
from moveout_app.shell.dock_area import DockArea
from moveout_app.shell.project_menus import SHELL_MENUS
from moveout_app.widgets import ElidedLabel, MenuItems, NumberField


class ToolBar(QToolBar):
    """The menu items that have icons, the CDP field, the pane switches and the pick set."""

    def __init__(
        self, session: Session, dock_area: DockArea, menus: Mapping[str, MenuItems]
    ) -> None:
        super().__init__(iconSize=QSize(18, 18))
        self._session, self._dock_area = session, dock_area
        self.cdp, self.sets = self._cdp_field(), QComboBox()
        self.sets.setToolTip("The pick set that is edited and stacked. See the Picks menu.")
        self.sets.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sets.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 15))
        self.sets.textActivated.connect(session.document.choose_set)
        self._gather_label = ElidedLabel()
        self._gather_label.setIndent(8)
        self._gather_label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._gather_label.setMinimumWidth(1)
        items = [item for items in menus.values() for item in items if item]
        self._by_icon = {item.property("icon_name"): item for item in items}
        self._add("open save | undo redo | back previous")
        self.addWidget(self.cdp)
        self._add("next forward | snap")
        for title in (title for title in menus if title not in SHELL_MENUS):
            if tools := [item for item in menus[title] if item and item.property("icon_name")]:
                self.addActions(tools)
                self.addSeparator()
        self._add("wiggle fit |")
        self._after_switches = self.addSeparator()
        dock_area.switched.connect(self._show_switches)
        self._sets_action = self.addWidget(self.sets)
        self.addWidget(self._gather_label)
        session.document.changed.connect(self._update)
        session.cursor.cdp_changed.connect(self._update)
        self._update()

    def _cdp_field(self) -> NumberField:
        index = self._session.survey.index
        field = NumberField(index.cdps[0], index.cdps[-1], index.step, 0)
        field.setPrefix("CDP ")
        field.setToolTip("Type a CDP number to go to it.")
        field.setButtonSymbols(NumberField.ButtonSymbols.NoButtons)
        field.setAlignment(Qt.AlignmentFlag.AlignCenter)
        field.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        field.setFixedWidth(self.fontMetrics().horizontalAdvance(f"CDP {index.cdps[-1]}000"))
        field.valueChanged.connect(self._go_to)
        return field

    def _show_switches(self) -> None:
        workspace, docks = self._dock_area.workspace, self._dock_area.docks
        stacking = workspace.analysis is StackingAnalysis
        self._sets_action.setVisible(stacking and not self._session.survey.options.section)
        for dock in docks.values():
            self.removeAction(dock.toggleViewAction())
        for name in workspace.switches:
            self.insertAction(self._after_switches, docks[name].toggleViewAction())

    def _add(self, names: str) -> None:
        """Add items by the names of their icons. A bar is a separator."""
        for name in names.split():
            if name == "|":
                self.addSeparator()
            else:
                self.addAction(self._by_icon[name])

    def _update(self) -> None:
        sets, about = self._session.state.sets, self._describe_gather()
        with QSignalBlocker(self.cdp):
            self.cdp.setRange(*self._session.survey.cdps[[0, -1]].tolist())
        self.cdp.show_value(self._session.cursor.cdp)
        if sets.names != [self.sets.itemText(row) for row in range(self.sets.count())]:
            self.sets.clear()
            self.sets.addItems(sets.names)
        self.sets.setCurrentIndex(sets.names.index(sets.active))
        self._gather_label.setText(about)
        self._gather_label.setToolTip(about)

    def _describe_gather(self) -> str:
        """What is done to the traces is always in view, since the window may have chosen it."""
        index, flow = self._session.survey.index, self._session.line.flow
        if flow.survey.options.section:
            return f"A section of {len(index.cdps):,} traces"
        first, last = index.span(self._session.cursor.cdp, flow.preprocessing.supergather)
        traces = counted(len(index.select(first, last)[0]), "trace")
        if flow.preprocessing.supergather > 1:
            traces += f" of {flow.preprocessing.supergather} CMPs"
        return ", ".join(
            [
                traces,
                *["still blended"] * bool(flow.survey.options.schedule),
                *flow.preprocessing.summary,
            ]
        )

    def _go_to(self, cdp: float) -> None:
        self._session.cursor.go_to(cdp)
        self.cdp.show_value(self._session.cursor.cdp)
