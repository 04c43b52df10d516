"""The picks of the current CMP as numbers, which can be typed over."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QWidget

from moveout.data import Pick, VelocityFunction
from moveout.errors import InputError
from moveout.velocity.dix import Interval
from moveout_app.document import Session
from moveout_app.theme import theme_colours
from moveout_app.widgets import ROOT, ErrorLabel, ModelIndex, RowTable, stack_vertically

Role = Qt.ItemDataRole
_TIME, _VELOCITY, _INTERVAL, _ETA = range(4)
_ANSWERED = {
    int(getattr(Role, f"{name}Role"))
    for name in ("Display", "Edit", "Foreground", "ToolTip", "TextAlignment", "Font")
}


class _PickModel(QAbstractTableModel):
    """A row for each pick, and a last one in which a time can be typed to add a pick."""

    rejected = Signal(str)
    added = Signal(object)
    errors_changed = Signal()
    """Unlike `dataChanged`, this leaves a cell that is being typed in alone."""

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self._cdp, self._unit = session.cursor.cdp, session.unit
        self.function = VelocityFunction()
        self.entering = False
        self._sigmas: dict[Pick, float] = {}
        self._intervals: list[Interval] = []
        self._italic = QFont()
        self._italic.setItalic(True)

    def update_errors(self) -> None:
        self._sigmas = self._session.active.sigmas
        if self.function == self._session.active.editor.function:
            self._intervals = self._session.active.intervals()
        self.errors_changed.emit()

    def update_picks(self) -> None:
        function = self._session.active.editor.function
        place = self._session.cursor.cdp, self._session.unit
        self._intervals = self._session.active.intervals()
        if self.entering and len(function) > len(self.function):
            row = next(row for row, pick in enumerate(function) if pick not in self.function.picks)
            self.beginInsertRows(ROOT, row, row)
            self.function = function
            self.endInsertRows()
        elif len(function) != len(self.function) or place != (self._cdp, self._unit):
            # A reset closes the cell being typed in, so that its text cannot land on another pick.
            self.beginResetModel()
            self.function, (self._cdp, self._unit) = function, place
            self.endResetModel()
        elif function != self.function:
            rows = [row for row, pick in enumerate(function) if pick != self.function.picks[row]]
            self.function = function
            self.dataChanged.emit(self.index(rows[0], 0), self.index(rows[-1] + 1, _ETA))

    def rowCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self.function) + 1

    def columnCount(self, parent: ModelIndex = ROOT) -> int:
        return 0 if parent.isValid() else 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            kind = self._session.active.velocity_heading
            dix = "Dix" if self.function.has_eta else f"Dix ({self._unit}/s)"
            time = f"t ({self._session.scale.time.symbol})"
            return (time, f"{kind} ({self._unit}/s)", dix, "η")[section]
        return None

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        editable = (_TIME, _VELOCITY, _ETA) if index.row() < len(self.function) else (_TIME,)
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() in editable else flags

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        if role not in _ANSWERED:  # Qt asks each cell for many roles, and its names are slow.
            return None
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.FontRole:
            automatic = any(pick.automatic for pick in self.function.picks[index.row() :][:1])
            return self._italic if automatic else None
        text, colour, tip = self._cell(index.row(), index.column())
        if role == Role.ForegroundRole:
            return QColor(colour)
        if role == Role.EditRole:
            return text.partition("\u200a")[0] if index.row() < len(self.function) else ""
        return tip if role == Role.ToolTipRole else text

    def setData(self, index: ModelIndex, value: Any, role: int = 0) -> bool:
        text = str(value).strip()
        if not text or text == self.data(index, Role.EditRole):
            return False
        self.entering = True
        try:
            self._enter(index.row(), index.column(), text)
        except InputError as error:
            self.rejected.emit(str(error))
            return False
        finally:
            self.entering = False
        return True

    def _cell(self, row: int, column: int) -> tuple[str, str, str]:
        """Its text, colour and tooltip."""
        colours = theme_colours()
        if row == len(self.function):
            return ("Add…" * (column == _TIME), colours.faint, "Type a time here to add a pick.")
        pick = self.function.picks[row]
        tip = "Automatic. " * pick.automatic + "Double-click to change."
        if column == _TIME:
            return self._session.scale.time.number(pick.time), colours.text, tip
        if column == _ETA:
            return f"{pick.eta:z.2f}", colours.text, tip
        if column == _VELOCITY:
            text = self._with_error(pick.velocity, self._sigmas.get(pick))
            return text, colours.text, f"± is the standard error. {tip}"
        interval = self._intervals[row]
        if interval.velocity:
            whole = self._with_error(interval.velocity, interval.sigma)
            cramped = self.function.has_eta or len(whole) > 10
            text = self._with_error(interval.velocity, None) if cramped else whole
            return (text, colours.faint, f"Of the interval above, with its standard error: {whole}")
        return ("Impossible", colours.warning, "The velocity falls too fast from the pick above.")

    def _with_error(self, velocity: float, sigma: float | None) -> str:
        text = f"{velocity / self._unit.metres:.0f}"
        if sigma is None or not math.isfinite(sigma):
            return text
        sigma /= self._unit.metres
        return f"{text}\u200a±{sigma:.{int(sigma < 0.95)}f}"

    def _enter(self, row: int, column: int, text: str) -> None:
        editor, axis = self._session.active.editor, self._session.survey.time
        number, unit = _number(text), self._session.scale.time
        if column == _TIME:
            number = round(number * unit.seconds, 9)
            remedy = f"Give the time in {'milli' * unit.in_milliseconds}seconds."
            if number > axis.end:
                raise InputError(f"The traces end at {unit.exact(axis.end)}.", remedy)
            if unit.in_milliseconds and 0 < number < axis.step:
                raise InputError(f"{unit.exact(number)} is within the first sample.", remedy)
        scan = self._session.active.scan
        if column == _VELOCITY and not scan.vmin / 3 <= number * self._unit.metres <= 3 * scan.vmax:
            raise InputError("That velocity is far outside the scan.", f"Give {self._unit}/s.")
        if row == len(self.function):
            pick = Pick(number, (scan.vmin + scan.vmax) / 2)
            if self.function:
                pick = Pick(number, round(self.function.velocity(number), 1))
            editor.add(pick, within=-1)
            self.added.emit(editor.selected)
            return
        old = self.function.picks[row]
        if column == _TIME:
            editor.move(old, old.moved(number, old.velocity))
        elif column == _VELOCITY:
            editor.move(old, old.moved(old.time, number * self._unit.metres))
        else:
            editor.move(old, Pick(old.time, old.velocity, number))


def _number(text: str) -> float:
    # "2,500" is 2.5 to some users and 2500 to others.
    try:
        return float(text)
    except ValueError:
        raise InputError(f"“{text}” is not a number.", "Use digits and a decimal point.") from None


class PickTablePane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._updating = session, False
        self._model = _PickModel(self, session)
        self.table = table = RowTable(self._model)
        table.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        header = table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, digits in ((_TIME, 7), (_ETA, 5)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(column, self.fontMetrics().horizontalAdvance("0" * digits))
        session.errors_changed.connect(self._model.update_errors)
        self.error_label = ErrorLabel()
        stack_vertically(self, table, self.error_label)
        self._model.errors_changed.connect(table.viewport().update)
        self._model.rejected.connect(self.error_label.show_message)
        table.selectionModel().currentRowChanged.connect(self._select)
        session.picks_changed.connect(self._update)
        session.cursor.cdp_about_to_change.connect(self._commit_cell)
        self._model.added.connect(self._edit_velocity, Qt.ConnectionType.QueuedConnection)
        self._update()

    def _commit_cell(self) -> None:
        if self.table.state() == QAbstractItemView.State.EditingState:
            self.table.setFocus()

    def _edit_velocity(self, pick: Pick) -> None:
        picks = self._model.function.picks
        if pick in picks and self.table.hasFocus():
            self.table.setCurrentIndex(self._model.index(picks.index(pick), _VELOCITY))
            self.table.edit(self.table.currentIndex())

    def _update(self) -> None:
        self._updating = True
        self.error_label.show_message("")
        editor = self._session.active.editor
        adding = self._model.entering and len(editor.function) > len(self._model.function)
        self._model.update_picks()
        self.table.horizontalHeader().viewport().update()
        with_eta, header = self._model.function.has_eta, self.table.horizontalHeader()
        if with_eta == header.isSectionHidden(_ETA):
            header.setSectionHidden(_ETA, not with_eta)
            mode = header.ResizeMode.Fixed if with_eta else header.ResizeMode.Stretch
            header.setSectionResizeMode(_INTERVAL, mode)
            header.resizeSection(_INTERVAL, self.fontMetrics().horizontalAdvance("0" * 7))
        picks, selected = self._model.function.picks, editor.selected
        current = self.table.currentIndex()
        if selected in picks and not adding:
            column = current.column() if current.isValid() else _VELOCITY
            self.table.setCurrentIndex(self._model.index(picks.index(selected), column))
        elif current.row() < len(picks):
            self.table.selectionModel().clear()
        self._updating = False

    def _select(self, index: QModelIndex) -> None:
        if not self._updating and index.isValid():
            picks = self._model.function.picks
            self._session.active.editor.select(
                picks[index.row()] if index.row() < len(picks) else None
            )
