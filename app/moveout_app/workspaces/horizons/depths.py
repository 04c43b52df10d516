"""Horizons in depth with their error bands: all on the stretched section, and one close up."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QMouseEvent

from moveout.data import round_step
from moveout.depth.horizons.conversion import REALISATIONS, HorizonDepth
from moveout.display import Panel
from moveout_app.document import Session
from moveout_app.plots import (
    DepthPlot,
    KeyLegend,
    Legend,
    PlotPainter,
    draw_horizon,
    draw_well,
    faded,
    horizon_colour,
    visible_runs,
)
from moveout_app.plots.plot import Range
from moveout_app.theme import HALO, SELECTED, WELL
from moveout_app.workspaces.horizons.view_model import HorizonsViewModel

_GRAB_PIXELS, _BAR_SPACING, _TRAIL = 14, 45, 8
_UNPICKED = "Press Shift+A to pick the line, and then H to track a horizon."


class _HorizonsPlot(DepthPlot):
    def __init__(self, session: Session, depths: Range) -> None:
        self.view_model = HorizonsViewModel.of(session)
        super().__init__(session, depths, session.depths.view)

    def values_at(self, cdp: int, depth: float) -> list[str]:
        values, text = super().values_at(cdp, depth), self.session.length_text
        if near := self._nearest(cdp, depth):
            each, row = near
            size = self.session.unit.metres
            down, along = (f"{v[row] / size:.1f}" for v in (each.sigma, each.sigma_x))
            errors = f" ± {down}, and ± {along} along the line"
            known = np.isfinite(each.sigma[row])
            values.append(f"{each.horizon.name} at {text(each.depth[row])}{errors * bool(known)}")
        return values

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        super().clicked(pixel, event)
        cdp, depth = self.session.cursor.cdp, self.frame.to_data(pixel)[1]
        if near := self._nearest(cdp, depth):
            self.view_model.choose_high(near[0].horizon.name, cdp)

    def draw_bands(self, painter: PlotPainter, each: HorizonDepth, colour: str) -> None:
        """1σ and 2σ in depth, and bars of 2σ along the line wherever those can be seen."""
        frame = painter.frame
        if np.isnan(each.sigma).any():
            return
        for rows in visible_runs(painter, each.horizon, self.session.survey.cdps):
            cdps, depth = each.horizon.cdps[rows].astype(float), each.depth[rows]
            for size in (each.sigma[rows], 2 * each.sigma[rows]):
                painter.area(
                    np.r_[cdps, cdps[::-1]], np.r_[depth - size, (depth + size)[::-1]], colour
                )
            assert self.view_model.view
            across, down = frame.pixel_x(cdps), frame.pixel_y(depth)
            reach = 2 * each.sigma_x[rows] / self.view_model.view.conversion.field.metres
            reach = frame.pixel_x(cdps + reach) - across
            spaced = np.flatnonzero(np.diff(across // _BAR_SPACING, prepend=0) * (reach > 1.5))
            bars = [
                QLineF(across[n] - reach[n], down[n], across[n] + reach[n], down[n]) for n in spaced
            ]
            painter.lines(bars, HALO, 2)

    def draw_wells(self, painter: PlotPainter) -> None:
        """A top that has a horizon's name is a dot in that horizon's colour."""
        view = self.view_model.view
        names = {name.casefold(): name for name in view.depths} if view else {}
        for well in view.conversion.wells if view else ():
            depths = [z for _, z in well.checkshots] + [z for z, _ in well.sonic[-1:]]
            tops = [top.depth for top in well.tops]
            draw_well(painter, well.name, well.cdp or 0, max(depths + tops, default=0), tops)
            for top in well.tops:
                if name := names.get(top.name.casefold()):
                    painter.dot(well.cdp or 0, top.depth, 3.5, horizon_colour(self.session, name))

    def _nearest(self, cdp: int, depth: float) -> tuple[HorizonDepth, int] | None:
        raise NotImplementedError


def _row(each: HorizonDepth, cdp: int) -> int | None:
    rows = np.flatnonzero(each.horizon.cdps == cdp)
    return int(rows[0]) if len(rows) else None


class DepthSectionPane(_HorizonsPlot):
    def __init__(self, session: Session) -> None:
        model = HorizonsViewModel.of(session)
        super().__init__(session, model.range)
        self.attach(model, model.section)
        session.stack.panes.add(self)

    @property
    def panel(self) -> Panel | None:
        shown = self.view_model.section.value
        return shown[1] if shown else None

    def placeholder_text(self) -> str:
        state = self.session.state
        return "" if state.picks.cdps or state.migration_picks.cdps else _UNPICKED

    def caption(self) -> str:
        model, view = self.view_model, self.view_model.view
        if not view or self.session.stack.stale.any():
            return "Stacking…" if view else ""
        conversion, shown = view.conversion, model.section.value
        if shown and shown[0] is not None:
            return f"Realisation {shown[0] + 1} of {REALISATIONS}"
        what = "Image" if model.shows_image else "Stack"
        how = f"{what} by {'migration' if conversion.field.migrated else 'stacking'} velocities"
        return (
            f"{how}, {'tied to the wells' if conversion.is_tied else 'untied: no anisotropy in σ'}"
        )

    def draw_horizons(self, painter: PlotPainter) -> None:
        view, shown = self.view_model.view, self.view_model.section.value
        number = shown[0] if shown else None
        for each in view.depths.values() if view else ():
            self.draw_bands(
                painter, each, faded(horizon_colour(self.session, each.horizon.name), 0.4)
            )
            depth = each.depth if number is None else each.realisation(number)
            draw_horizon(painter, self.session, each.horizon, depth)
        self.draw_wells(painter)

    def _nearest(self, cdp: int, depth: float) -> tuple[HorizonDepth, int] | None:
        view, frame = self.view_model.view, self.frame
        reach = _GRAB_PIXELS * (frame.bottom - frame.top) / frame.height
        rows = ((each, _row(each, cdp)) for each in (view.depths.values() if view else ()))
        near = [
            (e, row) for e, row in rows if row is not None and abs(e.depth[row] - depth) < reach
        ]
        return min(near, key=lambda pair: abs(pair[0].depth[pair[1]] - depth), default=None)


class ReliefPane(_HorizonsPlot):
    """Its depths are those of the current horizon, so that bands of a few metres can be read."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, (0, 1000))
        self.attach(self.view_model)
        self.view_model.changed.connect(self._update_limits)
        session.cursor.zoom_reset.connect(self.y_range.reset)

    def legend(self) -> Legend:
        if not (each := self.view_model.current):
            return None
        colour, errors = self.theme.accent, np.isfinite(each.sigma).all()
        bands = [("1σ", faded(colour, 0.5)), ("2σ", faded(colour, 0.25))] * bool(errors)
        wells = [("Wells", WELL)] * bool(self.session.state.wells)
        moving = [("Realisations", self.theme.text)] * (self.view_model.realisation is not None)
        return KeyLegend(
            [
                (name := each.horizon.name, horizon_colour(self.session, name)),
                *bands,
                *moving,
                *wells,
            ]
        )

    def placeholder_text(self) -> str:
        if self.session.state.horizons:
            return ""
        return "Press H, and click a reflector on the stack."

    def caption(self) -> str:
        model, size, unit = self.view_model, self.session.unit.metres, self.session.unit
        if high := model.high:
            digits = 1 if high.sigma / size < 10 else 0
            relief = f"{high.relief / size:.{digits}f} ± {high.sigma / size:.{digits}f} {unit}"
            return f"Relief {relief}. It closes in {high.probability:.0%} of the realisations."
        errors = model.view and model.current and model.view.conversion.field.has_errors
        return "Click a high for its relief." if errors else ""

    def draw_data(self, painter: PlotPainter) -> None:
        model = self.view_model
        if not (each := model.current):
            return
        self.draw_bands(painter, each, faded(self.theme.accent, 0.2))
        colour = horizon_colour(self.session, each.horizon.name)
        cdps, number = each.horizon.cdps, model.realisation
        for rows in visible_runs(painter, each.horizon, self.session.survey.cdps):
            for age in range(_TRAIL - 1, -1, -1) if number is not None else ():
                depth = each.realisation((number or 0) - age)[rows]
                painter.thin_curve(cdps[rows], depth, faded(self.theme.text, 0.2 if age else 1))
            painter.curve(cdps[rows], each.depth[rows], colour, 1.6, halo=True)
        if high := model.high:
            crest, *spills = np.interp([high.cdp, *high.spills], cdps, each.depth).tolist()
            held = cdps[
                (cdps >= high.spills[0]) & (cdps <= high.spills[1]) & (each.depth <= min(spills))
            ]
            ends = held.min(initial=high.cdp), held.max(initial=high.cdp)
            painter.curve(ends, [min(spills)] * 2, SELECTED, 1.2, dashed=True)
            painter.curve([high.cdp] * 2, [crest, min(spills)], SELECTED, 1.2)
            painter.marker(high.cdp, crest, 4, SELECTED)

    def draw_horizons(self, painter: PlotPainter) -> None:
        if self.view_model.current:
            self.draw_wells(painter)

    def _nearest(self, cdp: int, depth: float) -> tuple[HorizonDepth, int] | None:
        each = self.view_model.current
        return (each, row) if each and (row := _row(each, cdp)) is not None else None

    def _update_limits(self) -> None:
        """Round ones, which an edit seldom changes. The caption has room below."""
        if (each := self.view_model.current) and each.depth.size:
            room = 2.5 * np.nan_to_num(np.minimum(each.sigma, 3 * np.median(each.sigma)))
            low, high = float((each.depth - room).min()), float((each.depth + room).max())
            step = round_step(max(high - low, 0.005 * high, 0.01), 6)
            self.y_range.set_limits(step * (low // step), step * (high // step + 2))
        self.refresh()
