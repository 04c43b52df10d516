"""The mutes over a gather, and the editing of the one whose tool is in hand."""

import numpy as np
from PySide6.QtCore import QPointF

from moveout.data import Mute, Mutes
from moveout.data.mutes import MutePoint, with_point
from moveout_app.state.desk import Desk
from moveout_app.state.tools import Tool
from moveout_app.theme import HALO, MUTE
from moveout_app.views.sketch import Frame, Sketch, faded

_GRAB_PIXELS = 10
_MUTES = (Tool.TOP_MUTE, Tool.INNER_MUTE)


class MuteLayer:
    """What is muted stays in view, shaded. A mute from other CMPs is dashed."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._held: MutePoint | None = None
        self._draft: Mute | None = None
        desk.editor.changed.connect(self._cancel)
        desk.tools.changed.connect(self._cancel)

    def draw(self, sketch: Sketch) -> None:
        frame, cdp, end = sketch.frame, self._desk.cursor.cdp, self._desk.survey.time.end
        for tool in _MUTES:
            mutes = self._stored(tool)
            if self._draft and tool == self._desk.tools.current:
                mutes = mutes.updated({cdp: self._draft})
            if not mutes.cdps:
                continue
            offsets = np.linspace(frame.left, frame.right, int(frame.width) // 2 + 2)
            times = mutes.times(cdp, offsets, end).clip(frame.top - 1, frame.bottom + 1)
            side = frame.top - 1 if tool == Tool.TOP_MUTE else frame.bottom + 1
            outline = np.append(offsets, offsets[[-1, 0]]), np.append(times, [side, side])
            sketch.area(*outline, faded("#0b3d1c", 0.45))
            sketch.curve(offsets, times, MUTE, 1.0, dashed=not mutes[cdp])
            if tool == self._desk.tools.current:
                for distance, time in mutes.points_at(cdp, end):
                    for offset in (distance, -distance):
                        sketch.dot(offset, time, 4, MUTE, HALO)

    def add(self, frame: Frame, pixel: QPointF) -> None:
        self._commit("add a mute point", with_point(self._points, self._point(frame, pixel)))

    def delete(self, frame: Frame, pixel: QPointF) -> None:
        if point := self._near(frame, pixel):
            self._commit("delete a mute point", tuple(p for p in self._points if p != point))

    def grab(self, frame: Frame, pixel: QPointF) -> bool:
        self._held = self._near(frame, pixel)
        return self._held is not None

    def drag(self, frame: Frame, pixel: QPointF) -> None:
        if self._held:
            self._draft = with_point(self._points, self._point(frame, pixel), self._held)

    def drop(self) -> None:
        draft = self._draft
        self._cancel()
        if draft:
            self._commit("move a mute point", draft)

    @property
    def _points(self) -> Mute:
        desk, tool = self._desk, self._desk.tools.current
        if tool is None or tool not in _MUTES:
            return ()
        return self._stored(tool).points_at(desk.cursor.cdp, desk.survey.time.end)

    def _stored(self, tool: Tool) -> Mutes:
        mutes: Mutes = getattr(self._desk.state.edits, tool.value)
        return mutes

    def _commit(self, text: str, mute: Mute) -> None:
        cdp, tool = self._desk.cursor.cdp, self._desk.tools.current
        if tool is not None and tool in _MUTES:
            changed = {tool.value: self._stored(tool).updated({cdp: mute})}
            self._desk.document.set_edits(text, cdp, **changed)

    def _cancel(self) -> None:
        self._held = self._draft = None

    def _point(self, frame: Frame, pixel: QPointF) -> MutePoint:
        offset, time = frame.data(pixel)
        offset, time = (
            min(max(offset, frame.left), frame.right),
            min(max(time, frame.top), frame.bottom),
        )
        return round(abs(offset), 1), round(time, 4)

    def _near(self, frame: Frame, pixel: QPointF) -> MutePoint | None:
        def distance(point: MutePoint) -> float:
            places = (frame.pixel(side * point[0], point[1]) for side in (1, -1))
            return min((place - pixel).manhattanLength() for place in places)

        nearest = min(self._points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS else None
