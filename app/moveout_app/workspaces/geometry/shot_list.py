"""A row for each shot, with what is wrong with it and what has been mended."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from moveout.display.geometry import LinePlan
from moveout.runtime import counted
from moveout.settings.geometry import ShotEdit
from moveout.workflows.shot_checks import flag_text
from moveout_app.document import Session
from moveout_app.theme import theme_colours
from moveout_app.widgets import ModelIndex, RowTable, TextTableModel, label, stack_vertically
from moveout_app.workspaces.geometry.view_model import GeometryViewModel

_HEADINGS = "Shot", "Name", "Station", "Finding"


class _ShotModel(TextTableModel):
    flagged: frozenset[int] = frozenset()

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.ForegroundRole and index.row() in self.flagged:
            return QColor(theme_colours().warning)
        return super().data(index, role)


class ShotListPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._rows = session, _ShotModel(self)
        self._model = model = GeometryViewModel.of(session)
        self._listed: object = None
        self._shown = -1
        self.table, self.summary = RowTable(self._rows), label(role="faint", wrap=True)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        self.table.pressed.connect(lambda index: model.select(index.row()))
        self.summary.setIndent(4)
        self.mend, self.mend_all = QPushButton("Mend"), QPushButton("Mend all")
        row = QHBoxLayout()
        row.addWidget(self.summary, 1)
        for button, whose in ((self.mend, "this shot's"), (self.mend_all, "every")):
            button.setToolTip(f"Puts right {whose} fault, as the first breaks show it.")
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(lambda _=False, every=button is self.mend_all: model.mend(every))
            row.addWidget(button)
        stack_vertically(self, self.table, spacing=1).addLayout(row)
        model.panes.add(self)
        model.changed.connect(self._update)

    def _update(self) -> None:
        model, flags = self._model, self._model.flags
        if (listed := (model.plan, flags, self._session.unit)) != self._listed:
            self._listed, place = listed, self.table.verticalScrollBar().value()
            self._rows.flagged = frozenset(flag.shot for flag in flags)
            self._rows.set_table(_HEADINGS, self._lines(model.plan) if model.plan else [])
            self.table.resizeColumnsToContents()
            self.table.verticalScrollBar().setValue(place)
        self.table.setAutoScroll(self._shown != model.shot)
        self.table.selectRow(model.shot)
        self._shown = model.shot if model.plan else -1
        self.mend.setEnabled(model.shot in self._rows.flagged)
        self.mend_all.setEnabled(bool(flags))
        self.summary.setText(self._summary())

    def _summary(self) -> str:
        model, found = self._model, self._model.findings
        if not found or not found.check:
            return model.why_no_plan or model.found.error or "Checking the first breaks…"
        if flagged := len(self._rows.flagged):
            return f"{counted(flagged, 'shot')} flagged. Press F for the next. {found.check.note}"
        return found.check.note or f"Nothing stands out in {counted(found.check.checked, 'shot')}."

    def _lines(self, plan: LinePlan) -> list[tuple[str, ...]]:
        placed, unit = plan.placed, self._session.unit
        records, repeats = placed.records, placed.repeats
        remarks = {edit.shot: _mends(edit) for edit in placed.edits}
        verb = "stacked with" if repeats.summed else "passed over for"
        for shot, other in repeats.into.items():
            remarks.setdefault(shot, []).append(f"{verb} {records.name(other)}")
        for shot, other in repeats.unlike.items():
            remarks.setdefault(shot, []).append(f"repeats {records.name(other)}, but is unlike it")
        for flag in self._model.flags:
            remarks.setdefault(flag.shot, []).insert(0, flag_text(flag, unit))
        stations = placed.places.stations[0, records.starts[:-1]]
        return [
            (
                str(shot + 1),
                records.name(shot),
                "" if np.isnan(station) else f"{station:.10g}",
                "; ".join(remarks.get(shot, ())),
            )
            for shot, station in enumerate(stations.tolist())
        ]


def _mends(edit: ShotEdit) -> list[str]:
    done = {
        "left out": edit.left_out,
        "source moved": edit.source,
        "spread turned round": edit.reversed,
        f"shifted by {1000 * edit.shift:+.3g} ms": edit.shift,
        "polarity reversed": edit.negated,
    }
    return [text for text, applies in done.items() if applies]
