"""A page for one CMP: its gather before and after NMO, and its spectrum under the field."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from reportlab.lib.colors import HexColor

from moveout.data import PickSet, TimeUnit
from moveout.display.field import FieldCurves
from moveout.display.panel import Panel, gather_panel, spectrum_panel
from moveout.display.raster import Pixels, Viewport, density
from moveout.nmo import correct_nmo
from moveout.preprocess.agc import Agc
from moveout.spectra import SEMBLANCE, scan_velocities
from moveout.velocity.qc import Finding
from moveout.workflows.line import Line
from moveout.workflows.report.paper import INK, RED, WHITE, Paper
from moveout.workflows.report.plot import GREYS, VIRIDIS, Plot, Span

_COLUMNS, _ROWS = 300, 800  # Pixels.
_GATHERS, _NEARLY = 3, 0.9
_VELOCITIES = 200
_RIVAL, _MULTIPLE, _KEY = map(HexColor, (0xFF7AD9, 0xFFA630, 0x2B2350))


def sample_cdps(line: Line, findings: Sequence[Finding]) -> dict[int, str]:
    """A few of full fold, picked ones if possible, and the worst finding's, with its caption."""
    index, chosen = line.survey.index, {}
    for cdp in index.spread_evenly(_GATHERS):
        picked = index.nearest(min(line.picks.cdps, key=lambda each: abs(each - cdp)))
        chosen[picked if index.fold(picked) >= _NEARLY * index.fold(cdp) else cdp] = ""
    for worst in findings[:1]:
        # A rival often differs most at an end of the line, where there is least to see.
        rival = worst.rival
        along = [cdp for cdp in line.picks.field.cdps if rival and rival.first <= cdp <= rival.last]
        cdp = index.nearest(max([worst.cdp, *along], key=index.fold))
        time = TimeUnit.of(line.survey.time).text(worst.pick.time, rough=True)
        chosen[cdp] = f"Finding 1, at {time}. {worst.detail}. "
    return chosen


def gather_page(paper: Paper, line: Line, cdp: int, caption: str) -> None:
    gather, scan, picks = line.flow.signal(cdp), line.state.scan, line.picks
    time, width = gather.time, line.state.preprocessing.supergather
    about = f"Prepared traces: {gather.fold:,}" + f", from a supergather of {width}" * (width > 1)
    about += ", too few for a spectrum" * (gather.fold < 3)
    shown = gather
    if not line.state.preprocessing.running(Agc):
        shown, about = (
            Agc.default_for(time).apply(gather),
            f"{about}. The gathers are drawn with AGC",
        )
    paper.page(f"CDP {cdp}", f"{caption}{about}.")
    velocity, eta = picks.velocity_at(cdp, time.values), picks.eta_at(cdp, time.values)
    flat = correct_nmo(shown, velocity, scan.stretch_mute, eta)
    absolute = line.state.display.absolute_offsets
    before, after = (gather_panel(each, absolute) for each in (shown, flat))
    span, label = (-before.percentile(99), before.percentile(99)), "Amplitude"
    _draw(paper, line, 0, before, "Gather", "Offset (m)", GREYS, span, label)
    _draw(
        paper,
        line,
        1,
        after,
        "After NMO" + " with η" * bool(eta.any()),
        "Offset (m)",
        GREYS,
        span,
        label,
    )
    scan = replace(scan, dv=max(scan.dv, (scan.vmax - scan.vmin) / _VELOCITIES))
    panel = spectrum_panel(scan_velocities(gather, scan, [SEMBLANCE], eta=eta), SEMBLANCE)
    span = 0, panel.percentile(99.8)
    plot = _draw(paper, line, 2, panel, "Spectrum", "Velocity (m/s)", VIRIDIS, span, "Semblance")
    _overlay(plot, picks, cdp)


def _draw(
    paper: Paper, line: Line, column: int, panel: Panel, title: str, across: str,
    colours: Pixels, span: Span, label: str,
) -> Plot:  # fmt: skip
    ends = panel.positions[0] - panel.spacing / 2, panel.positions[-1] + panel.spacing / 2
    plot = Plot.column(paper, column, 3, ends, line.survey)
    plot.image(density(panel, Viewport(*ends, *plot.down, _COLUMNS, _ROWS), *span, colours))
    plot.axes(title, across, TimeUnit.of(line.survey.time))
    plot.colour_bar(colours, span, label)
    return plot


def _overlay(plot: Plot, picks: PickSet, cdp: int) -> None:
    found = FieldCurves.at(picks, cdp)
    times, rms, reach = found.times, found.rms, 2 * found.sigma_rms
    plot.curve(
        np.r_[rms - reach, (rms + reach)[::-1]], np.r_[times, times[::-1]], WHITE, filled=True
    )
    curves = {"Field, with its 2σ band": (WHITE, [rms], tuple[float, ...]())}
    if np.isfinite(found.rival).any():
        curves["Rival trend"] = _RIVAL, [found.rival], (4, 2)
    if found.multiples:
        curves["Sea-floor multiples"] = _MULTIPLE, found.multiples, (1.5, 1.5)
    dots = {}
    for colour, lines, dash in curves.values():
        for velocities in lines:
            plot.curve(velocities, times, colour, dash)
    for pick in picks[cdp]:
        name, colour = ("Automatic pick", WHITE) if pick.automatic else ("Hand pick", RED)
        x, y = map(float, plot.at(pick.velocity, pick.time))
        if 0 <= x - plot.x <= plot.width and 0 <= y - plot.y <= plot.height:
            plot.dot(x, y, 2.2, colour, INK if pick.automatic else WHITE)
            dots[name] = colour
    # Velocity rises with time, which leaves the top right corner free.
    count = len(curves) + len(dots)
    key = Plot(
        plot.paper,
        plot.x + plot.width - 104,
        plot.y + 4,
        100,
        10 * count + 4,
        (0, 100),
        (-0.7, count - 0.3),
    )
    key.paper.fill(key.x, key.y, key.width, key.height, _KEY)
    key.curve([4, 18, 18, 4], [-0.3, -0.3, 0.3, 0.3], WHITE, filled=True)
    for row, name in enumerate([*curves, *dots]):
        x, y = map(float, key.at(11, row))
        key.paper.text(x + 11, y + 2.4, name, 7, WHITE)
        if name in dots:
            key.dot(x, y, 2.2, dots[name], WHITE)
        else:
            key.curve([4, 18], [row, row], curves[name][0], curves[name][2])
