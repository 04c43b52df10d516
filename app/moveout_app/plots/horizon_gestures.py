"""The mouse on a stack or an image, while horizons are tracked."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication

from moveout.data import Horizon, Samples
from moveout.depth.horizons.editing import cut_off, erased, with_stroke
from moveout_app.document import HorizonTool, Session
from moveout_app.plots.painter import Frame

HINT = "Click a reflector to track it. Drag to draw, Shift+drag to erase, right-click to cut off."
_SNAP_PIXELS, _GRAB_PIXELS, _LEAST_STROKE = 4, 10, 10


class HorizonGestures:
    """`section` gives what makes the samples to track on, or None while there are none."""

    def __init__(
        self, session: Session, migrated: bool, section: Callable[[], Callable[[], Samples] | None]
    ) -> None:
        self._session, self._editor = session, session.horizons
        self._migrated, self._section = migrated, section
        self._stroke: list[QPointF] = []
        self._erasing = False

    @property
    def active(self) -> bool:
        return self._session.tool == HorizonTool.TRACK

    def cut_off(self, frame: Frame, pixel: QPointF) -> None:
        cdp, time = self._place(frame, pixel)
        horizon = self._editor.meant_by(cdp, time, self._migrated)
        if abs(frame.pixel_y(float(horizon.at(cdp))) - pixel.y()) <= _GRAB_PIXELS:
            self._editor.store("cut off", cut_off(horizon, self._session.survey.cdps, cdp))

    def start(self, pixel: QPointF) -> None:
        self._erasing = bool(
            QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier
        )
        self._stroke = [pixel]

    def extend(self, frame: Frame, pixel: QPointF) -> None:
        self._stroke.append(pixel)
        if self._is_stroke and self.active:
            self._editor.set_draft(self._drawn(frame))

    def finish(self, frame: Frame) -> None:
        """A press that hardly moved is a click."""
        editor = self._editor
        if not self.active:  # Esc has cancelled it.
            editor.set_draft(None)
        elif self._is_stroke:
            editor.store("erase part of" if self._erasing else "draw", self._drawn(frame))
        elif section := self._section():
            reach = _SNAP_PIXELS * (frame.bottom - frame.top) / frame.height
            reach = min(reach, self._session.state.scan.window)
            editor.track(section, *self._place(frame, self._stroke[0]), reach, self._migrated)
        else:
            self._session.document.status_message.emit("Track once the section is whole.")

    @property
    def _is_stroke(self) -> bool:
        return any(abs(each.x() - self._stroke[0].x()) >= _LEAST_STROKE for each in self._stroke)

    def _place(self, frame: Frame, pixel: QPointF) -> tuple[int, float]:
        x, time = frame.clamped(pixel)
        return self._session.survey.index.nearest(x), max(time, 0)

    def _drawn(self, frame: Frame) -> Horizon:
        horizon = self._editor.meant_by(*self._place(frame, self._stroke[0]), self._migrated)
        cdps, times = np.transpose([frame.clamped(each) for each in self._stroke])
        if self._erasing:
            return erased(horizon, cdps.min(), cdps.max())
        return with_stroke(horizon, self._session.survey.cdps, cdps, times.clip(0))
