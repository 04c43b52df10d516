"""The mutes over a gather, and the editing of the one whose tool is in hand."""

from dataclasses import replace
from enum import Enum
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from moveout.data import Mute, Mutes
from moveout.data.mutes import MutePoint, with_point
from moveout.preprocess import Muting
from moveout_app.document import Session
from moveout_app.plots import Frame, PlotPainter, faded
from moveout_app.theme import HALO, MUTE


class TraceTool(Enum):
    """What a click on the gather does. A mute's value is its field's name in `Muting`."""

    TOP_MUTE = "top"
    INNER_MUTE = "inner"
    KILL = "kill"


_GRAB_PIXELS = 10
_MUTES = (TraceTool.TOP_MUTE, TraceTool.INNER_MUTE)


class MuteEditor:
    """What is muted stays in view, shaded. A mute from other CMPs is dashed."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._dragged: MutePoint | None = None
        self._draft: Mute | None = None
        session.stacking.editor.changed.connect(self._cancel)
        session.tool_changed.connect(self._cancel)

    def draw(self, painter: PlotPainter) -> None:
        frame, cdp, end = painter.frame, self._session.cursor.cdp, self._session.survey.time.end
        for tool in _MUTES:
            mutes = self._stored(tool)
            if self._draft and tool == self._session.tool:
                mutes = mutes.updated({cdp: self._draft})
            if not mutes.cdps:
                continue
            offsets = np.linspace(frame.left, frame.right, int(frame.width) // 2 + 2)
            times = mutes.times(cdp, offsets, end).clip(frame.top - 1, frame.bottom + 1)
            side = frame.top - 1 if tool == TraceTool.TOP_MUTE else frame.bottom + 1
            outline = np.append(offsets, offsets[[-1, 0]]), np.append(times, [side, side])
            painter.area(*outline, faded("#0b3d1c", 0.45))
            painter.curve(offsets, times, MUTE, 1.0, dashed=not mutes[cdp])
            if tool == self._session.tool:
                for distance, time in mutes.points_at(cdp, end):
                    for offset in (distance, -distance):
                        painter.dot(offset, time, 4, MUTE, HALO)

    def add(self, frame: Frame, pixel: QPointF) -> None:
        self._commit("add a mute point", with_point(self._points, self._point(frame, pixel)))

    def delete(self, frame: Frame, pixel: QPointF) -> None:
        if point := self._near(frame, pixel):
            self._commit("delete a mute point", tuple(p for p in self._points if p != point))

    def start_drag(self, frame: Frame, pixel: QPointF) -> bool:
        self._dragged = self._near(frame, pixel)
        return self._dragged is not None

    def drag_to(self, frame: Frame, pixel: QPointF) -> None:
        if self._dragged:
            self._draft = with_point(self._points, self._point(frame, pixel), self._dragged)

    def finish_drag(self) -> None:
        draft = self._draft
        self._cancel()
        if draft:
            self._commit("move a mute point", draft)

    @property
    def _points(self) -> Mute:
        session, tool = self._session, self._session.tool
        if tool is None or tool not in _MUTES:
            return ()
        return self._stored(tool).points_at(session.cursor.cdp, session.survey.time.end)

    def _stored(self, tool: Enum) -> Mutes:
        mutes: Mutes = getattr(self._session.state.preprocessing.get(Muting), tool.value)
        return mutes

    def _commit(self, text: str, mute: Mute) -> None:
        cdp, tool = self._session.cursor.cdp, self._session.tool
        if tool is not None and tool in _MUTES:
            changed: dict[str, Any] = {tool.value: self._stored(tool).updated({cdp: mute})}
            muting = replace(self._session.state.preprocessing.get(Muting), **changed)
            self._session.document.set_step(text, muting, cdp)

    def _cancel(self) -> None:
        self._dragged = self._draft = None

    def _point(self, frame: Frame, pixel: QPointF) -> MutePoint:
        offset, time = frame.clamped(pixel)
        scale = self._session.scale
        return round(abs(offset), 1 + scale.has_short_spread), scale.rounded_time(time)

    def _near(self, frame: Frame, pixel: QPointF) -> MutePoint | None:
        def distance(point: MutePoint) -> float:
            places = (frame.to_pixel(side * point[0], point[1]) for side in (1, -1))
            return min((place - pixel).manhattanLength() for place in places)

        nearest = min(self._points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS else None
