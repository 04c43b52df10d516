"""The doubtful places, under the same numbers on the stack and in their tables."""

import math
from collections.abc import Sequence

import numpy as np

from moveout.data import TimeUnit
from moveout.velocity.doubts import Doubt
from moveout.velocity.qc import Finding
from moveout.workflows.line import Line
from moveout.workflows.report.paper import BLUE, LEFT, RED, RIGHT, TOP, WHITE, Paper, Table
from moveout.workflows.report.plot import Plot

_FINDINGS, _DOUBTS = 20, 10
_RADIUS = 6.5


class Places:
    def __init__(
        self, findings: Sequence[Finding], doubts: Sequence[Doubt], unit: TimeUnit
    ) -> None:
        self._unit = unit
        self._findings, self._doubts = findings[:_FINDINGS], doubts[:_DOUBTS]
        self._left_out = len(findings) - len(self._findings)

    @property
    def caption(self) -> str:
        return (
            "Numbers refer to the next page. "
            + "Red: QC findings. " * bool(self._findings)
            + "Dashed boxes: two trends fit. " * any(each.rival for each in self._findings)
            + "Blue: where one hand pick would help most." * bool(self._doubts)
        )

    def mark(self, plot: Plot, line: Line) -> None:
        """On the stack, whose datum may not be theirs."""
        cdps, shifts, taken = line.survey.cdps, line.datum.shifts, list[tuple[float, float]]()

        def moved(cdp: int, time: float) -> tuple[float, float]:
            time -= 0 if shifts is None else float(np.interp(cdp, cdps, shifts))
            return cdp if len(cdps) > 1 else plot.across[1], float(np.clip(time, *plot.down))

        for rival in filter(None, (each.rival for each in self._findings)):
            ends = [
                moved(c, t) for c in (rival.first, rival.last) for t in (rival.top, rival.bottom)
            ]
            across, down = np.transpose(ends)[:, [0, 1, 3, 2, 0]]
            room = np.ptp(plot.across) * np.array([-1, -1, 1, 1, -1])
            room *= 0.01 if len(cdps) > 1 else 0.99
            plot.curve(across + room, down, WHITE)
            plot.curve(across + room, down, RED, (4, 2))
        marks = [(each.cdp, each.pick.time, RED) for each in self._findings]
        marks += [(each.cdp, each.time, BLUE) for each in self._doubts]
        for cdp, time, colour in marks:
            x, y = map(float, plot.at(*moved(cdp, time)))
            beside = min(max(x, plot.x + _RADIUS), plot.x + plot.width - _RADIUS)
            inwards = 1 if x < plot.x + plot.width / 2 else -1
            while any(math.dist((beside, y), other) < 2 * _RADIUS for other in taken):
                beside += inwards * _RADIUS / 2
            taken.append((beside, y))
            if beside != x:
                plot.paper.rule(x, y, beside, y, colour)
                plot.dot(x, y, 1.5, colour, WHITE)
        for number, ((x, y), (*_, colour)) in enumerate(zip(taken, marks, strict=True), 1):
            plot.dot(x, y, _RADIUS, colour, WHITE)
            plot.paper.text(x, y + 2.5, str(number), 7, WHITE, align=0.5, bold=True)

    def page(self, paper: Paper, caption: str) -> None:
        paper.page("Doubtful places", f"{caption}They are numbered as on the stack.")
        head = "No.", "CDP", self._unit.title, "RMS (m/s)"
        rows: list[Sequence[str]] = [
            (*self._place(n, each.cdp, each.pick.time, each.pick.velocity), each.kind, each.detail)
            for n, each in enumerate(self._findings, 1)
        ]
        rows = [(*head, "Finding", "Detail"), *rows] if rows else [["The checks found nothing."]]
        if self._left_out:
            rows.append([f"Left out, as less severe: {self._left_out:,} more."])
        shares = 0.05, 0.08, 0.1, 0.11, 0.14, 0.52
        paper.tables(LEFT, TOP, 490, [Table("QC findings, worst first", rows, shares, True, RED)])
        rows = [
            (*self._place(n, each.cdp, each.time, each.velocity), f"{each.sigma:.1f}")
            for n, each in enumerate(self._doubts, len(self._findings) + 1)
        ]
        rows = [(*head, "σ (m/s)"), *rows] if rows else [["No place stands out."]]
        title, parts = "Where one hand pick would help most", (0.1, 0.17, 0.25, 0.26, 0.22)
        paper.tables(RIGHT - 250, TOP, 250, [Table(title, rows, parts, True)])

    def _place(self, number: int, cdp: int, time: float, velocity: float) -> tuple[str, ...]:
        return str(number), str(cdp), self._unit.number(time), f"{velocity:.0f}"
