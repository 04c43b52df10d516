"""The list of steps, in which they are chosen, switched and reordered."""

import inspect

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from moveout.preprocess import STEPS, Muting, RemoveNmo, Step
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

_NAME, _FLAG = Qt.ItemDataRole.UserRole, Qt.ItemFlag
_SET_ELSEWHERE = (RemoveNmo, Muting)


class StepList(QListWidget):
    """The first row stands for all steps. One that the line lacks is set up when it is ticked."""

    def __init__(self, view_model: PrepareViewModel) -> None:
        super().__init__()
        self._view_model = view_model
        self.setObjectName("preprocessing.steps")
        self.setToolTip("The steps run from the top down. Drag one to change the order.")
        self.setDragDropMode(self.DragDropMode.InternalMove)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(lambda row: view_model.select(self._kind(row)))
        self.itemChanged.connect(self._on_ticked)
        # Later, since the rows cannot be rebuilt in the middle of a drop.
        self.model().rowsMoved.connect(lambda: QTimer.singleShot(0, self, self._store_order))
        view_model.changed.connect(self._update)
        self._update()

    def move_selected(self, by: int) -> None:
        """Past the next step that is in the list, since the others have no place of their own."""
        steps, kind = self._view_model.steps, self._view_model.kind
        kinds = [type(step) for step in steps.steps]
        if kind in kinds and 0 <= (place := kinds.index(kind) + by) < len(kinds):
            kinds.insert(place, kinds.pop(place - by))
            self._view_model.change(f"move “{kind.label}”", steps.ordered(kinds))

    def _kind(self, row: int) -> type[Step] | None:
        return STEPS.get(self.item(row).data(_NAME)) if row >= 0 else None

    def _on_ticked(self, item: QListWidgetItem) -> None:
        kind, on = STEPS[item.data(_NAME)], item.checkState() == Qt.CheckState.Checked
        self._view_model.kind = kind
        QTimer.singleShot(0, self, lambda: self._view_model.switch(kind, on))

    def _store_order(self) -> None:
        kinds = [kind for row in range(self.count()) if (kind := self._kind(row))]
        self._view_model.change("reorder the steps", self._view_model.steps.ordered(kinds))

    def _update(self) -> None:
        if not self.isVisible() and self.count():
            return
        steps = self._view_model.steps
        kinds = [None, *(k for k in steps.kinds if steps.find(k) or k not in _SET_ELSEWHERE)]
        with QSignalBlocker(self):
            if kinds != [self._kind(row) for row in range(self.count())]:
                self.clear()
                self.addItems([kind.label if kind else "All steps" for kind in kinds])
            for row, kind in enumerate(kinds):
                item, flags = self.item(row), _FLAG.ItemIsEnabled | _FLAG.ItemIsSelectable
                if kind:
                    flags |= _FLAG.ItemIsUserCheckable
                    flags |= _FLAG.ItemIsDragEnabled if steps.find(kind) else _FLAG.NoItemFlags
                    item.setData(_NAME, kind.name())
                    item.setToolTip((inspect.getdoc(kind) or "").partition("\n")[0])
                    item.setCheckState(
                        Qt.CheckState.Checked if steps.running(kind) else Qt.CheckState.Unchecked
                    )
                item.setFlags(flags)
            self.setFixedHeight(
                sum(map(self.sizeHintForRow, range(self.count()))) + 2 * self.frameWidth()
            )
            self.setCurrentRow(
                kinds.index(self._view_model.kind) if self._view_model.kind in kinds else 0
            )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._update()
