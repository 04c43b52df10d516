"""The velocity spectrum of one CMP."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from moveout.data import Floats, PickSet, Samples
from moveout.io.output import whole_file
from moveout.preprocess import Flow
from moveout.runtime import Progress, note, silent, warn
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings, Spectra, scan_velocities
from moveout.spectra.settings import SvdWeight
from moveout.statics.datum import moved_spectrum
from moveout.workflows.line import LINE_OPTIONS, LineSource, open_line
from moveout.workflows.picks import PicksSource
from moveout.workflows.plotting import draw_image, new_axes
from moveout.workflows.results import Result
from moveout.workflows.workflow import workflow


class _Arrays(NamedTuple):
    time: Floats
    velocity: Floats
    coherence: Samples


class Spectrum(_Arrays, Result):
    """`coherence[time, velocity]` with its axes in s and m/s. It unpacks as those three."""

    title = "Spectrum"
    quantity = "Coherence"
    inputs: Sequence[Path] = ()

    def __repr__(self) -> str:
        time, velocity = self.time, self.velocity
        return (
            f"<{self.title}: {len(time)} times from {time[0]:g} to {time[-1]:g} s, "
            f"{len(velocity)} velocities from {velocity[0]:g} to {velocity[-1]:g} m/s>"
        )

    def plot(self, ax: Any = None) -> Any:
        """Draw it on Matplotlib's axes `ax`, or on new ones, and return those."""
        axes = new_axes(ax, self.title, "Velocity (m/s)", "Time (s)")
        return draw_image(axes, self.coherence.T, self.velocity, self.time, self.quantity)

    def _write(self, path: Path, _progress: Progress) -> None:
        with whole_file(path, self.inputs) as scratch, scratch.open("wb") as file:
            np.savez(file, **self._asdict())


@workflow("Scanning", ScanSettings, *LINE_OPTIONS)
def velocity_spectrum(
    survey: LineSource,
    cdp: int | None = None,
    method: str = SEMBLANCE,
    *,
    picks: PicksSource | None = None,
    progress: Progress = silent,
    **options: Any,
) -> Spectrum:
    """The spectrum at `cdp`, by default the middle one of full fold. It is saved as a .npz file.

    The traces get only the preprocessing that is asked for, or that a project has. `picks`
    guide the demultiple.
    """
    line = open_line(survey, options | {"method": method}, automatic=False, picks=picks)
    cdp, state = line.survey.index.central if cdp is None else cdp, line.state
    gather, etas = line.flow.gather(cdp), eta_function(state.picks, cdp)
    spectra = scan_cmp(line.flow, cdp, state.scan, etas, [method], progress)
    warn(line.survey.path, *gather.warnings)
    scan, measure = spectra.scan, MEASURES[method]
    estimated = [name for name, each in scan.declared().items() if each.optional]
    is_logistic = measure.estimate is not None and scan.svd_weight == SvdWeight.LOGISTIC
    note(
        f"CDP {cdp}, {gather.fold} traces, {scan.vmin:g} to {scan.velocity.end:g} m/s by "
        f"{scan.dv:g}, window of {gather.time.odd_samples(scan.window)} samples"
        + ", shifted" * measure.is_shifted(scan)
        + f"; {scan.describe(*estimated)}" * is_logistic
    )
    coherence, datum = spectra.coherence[method].copy(), line.datum
    if datum.flat and datum.shifts is not None:
        shift = datum.shifts[np.searchsorted(line.survey.cdps, cdp)]
        coherence = moved_spectrum(
            coherence, spectra.time, scan.velocity, shift, datum.flat.velocity
        ).clip(*measure.limits)
    spectrum = Spectrum(spectra.time.values, scan.velocity.values, coherence)
    spectrum.title = f"{measure.label} at CDP {cdp}"
    spectrum.quantity = measure.quantity
    spectrum.inputs = line.protecting(picks).protected
    return spectrum


def eta_function(picks: PickSet, cdp: int) -> tuple[tuple[float, float], ...]:
    """(time, η) at `cdp`, or nothing where moveout is hyperbolic and the picks change no scan."""
    if not picks.cdps or not any(picks[at].has_eta for at in picks.weights(cdp)):
        return ()
    return tuple((pick.time, pick.eta) for pick in picks.plain.function_at(cdp))


def scan_cmp(
    flow: Flow,
    cdp: int,
    scan: ScanSettings,
    etas: tuple[tuple[float, float], ...],
    measures: Collection[str],
    progress: Progress = silent,
) -> Spectra:
    eta = np.interp(flow.survey.time.values, *np.transpose(etas)) if etas else None
    return scan_velocities(flow.gather(cdp), scan, measures, progress, eta)
