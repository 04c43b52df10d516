"""The picks and places that deserve a second look, worst first."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from moveout.data import TimeUnit
from moveout.velocity.qc import Finding, FindingKind
from moveout.workflows.pick import check_line_picks
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.theme import theme_colours
from moveout_app.widgets import ModelIndex, RowTable, TextTableModel, label, stack_vertically

_SEVERE = 3
_SUSPECT = FindingKind.MULTIPLE, FindingKind.GROUND_ROLL
_ANSWERS = {
    "Keep this trend": "Pins the field where it is, with hand picks.",
    "Take the rival": "Moves the field to the dashed yellow trend, replacing the hand picks there.",
    "Delete the pick": "Undo brings it back.",
}


class _FindingModel(TextTableModel):
    findings: Sequence[Finding] = ()

    def set_findings(self, findings: list[Finding], unit: TimeUnit) -> None:
        self.findings = findings
        rows = [(str(f.cdp), unit.number(f.pick.time), f.kind.value, f.detail) for f in findings]
        self.set_table(("CDP", unit.title, "Finding", "Detail"), rows)

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.ForegroundRole and index.column() == 2:
            severe = self.findings[index.row()].severity >= _SEVERE
            return QColor(theme_colours().warning if severe else theme_colours().text)
        return super().data(index, role)


class QcPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model, self._row = session, _FindingModel(self), -1
        self._model.set_findings([], session.scale.time)
        self._waiting = False
        self._last_request: Request | None = None
        self._findings = PaneResult[list[Finding]](session, self._request)
        self._findings.panes.add(self)
        session.stack.changed.connect(self._findings.refresh)
        self._findings.changed.connect(self._update)
        self.table, self.summary = RowTable(self._model), label(role="faint")
        # The arrow keys and Delete go on working on the pick that a row has selected.
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        header = self.table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0" * 11))
        header.setStretchLastSection(True)
        self.table.pressed.connect(lambda index: self._visit(index.row()))
        self.summary.setIndent(4)
        self.summary.setMinimumWidth(1)
        self.keep, self.take, self.delete = (QPushButton(name) for name in _ANSWERS)
        row, answers = (
            QHBoxLayout(),
            (lambda: self._choose(False), lambda: self._choose(True), self._delete),
        )
        row.addWidget(self.summary, 1)
        for button, tip, answer in zip(
            (self.keep, self.take, self.delete), _ANSWERS.values(), answers, strict=True
        ):
            button.setToolTip(tip)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(answer)
            row.addWidget(button)
        stack_vertically(self, self.table, spacing=1).addLayout(row)
        self._offer(None)

    def visit_next(self) -> None:
        self._waiting = self._findings.pending
        if self._model.findings and not self._waiting:
            self._visit((self._row + 1) % len(self._model.findings))

    def _visit(self, row: int) -> None:
        session, found, self._row = self._session, self._model.findings[row], row
        self.table.selectRow(row)
        session.cursor.go_to(found.cdp)
        if found.pick in session.stacking.editor.function.picks:
            session.stacking.editor.hover(None)
            session.stacking.editor.select(found.pick)
        if found.rival:
            session.stacking.mark_time(found.pick.time)
        self._offer(found)
        session.cursor.times.ensure_visible(found.pick.time)
        session.cursor.velocities.ensure_visible(found.pick.velocity)

    def _request(self) -> Request | None:
        session, line = self._session, self._session.line
        if not line.state.picks.cdps:
            return None
        # The user is waiting for the restack of an edit, and not for this.
        if self._last_request is None or not session.stack.restacking:
            work = check_line_picks, line, session.stacking.error_estimator
            key = line.flow, line.state.scan, line.state.picks
            self._last_request = Request(session.survey, *work, key=key)
        return self._last_request

    def _offer(self, found: Finding | None) -> None:
        """The buttons that settle the selected finding."""
        self._offered = found
        for button in (self.keep, self.take):
            button.setVisible(bool(found and found.rival))
        self.delete.setVisible(bool(found and found.kind in _SUSPECT and not found.pick.automatic))

    def _choose(self, other: bool) -> None:
        if self._offered and (rival := self._offered.rival):
            state = self._session.state
            picks = rival.decided(state.picks, other, state.scan.window)
            self._session.document.edit("choose a trend", state.with_picks(picks))
            self._offer(None)

    def _delete(self) -> None:
        if found := self._offered:
            function = self._session.state.picks[found.cdp].removing(found.pick)
            self._session.document.set_function("delete pick", found.cdp, function, False)
            self._offer(None)

    def _update(self) -> None:
        findings, rows = self._findings, self._findings.value or []
        if rows != self._model.findings:
            # A finding that has been mended makes way for the next, which N must not skip.
            place, self._row = self.table.verticalScrollBar().value(), max(self._row - 1, -1)
            self._model.set_findings(rows, self._session.scale.time)
            self._offer(None)
            self.table.verticalScrollBar().setValue(place)
        if findings.pending:
            text = "Checking the picks…"
        elif findings.value is None:
            text = findings.error or "Picks are checked here as they are made."
        elif rows:
            text = f"{len(rows):,} to look at. Click one, or press N for the next."
        else:
            text = "Nothing stands out."
        self.summary.setText(text)
        if self._waiting:
            self.visit_next()
