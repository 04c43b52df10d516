"""How a schedule spreads one pulse over a gather, and how much of that deblending undoes."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Axis, Floats, Samples
from moveout.deblending.point_spread import spread_of
from moveout.deblending.records import BlendedFile
from moveout.deblending.separation import check, decibels
from moveout.deblending.settings import DeblendSettings
from moveout.errors import InputError
from moveout.io.output import whole_file
from moveout.runtime import Progress, cached_property, note, scipy, silent, stage, warn
from moveout.settings import ReadOptions
from moveout.workflows.blending import FiringSchedule
from moveout.workflows.deblending import open_records
from moveout.workflows.plotting import new_axes
from moveout.workflows.results import Result
from moveout.workflows.workflow import FilePath, workflow

FLOOR_DB = -50
"""The faintest that a picture shows, below the peak of the pulse."""
_PICTURES = (".png", ".pdf", ".svg")


@dataclass(frozen=True, eq=False, repr=False)
class PointSpread(Result):
    """A `pulse[trace, time]` at `offset` (m) and `time` (s), `before` and `after` deblending.

    `snr` has the ratio of the pulse to the error of each, in dB. It is saved as NumPy's .npz, or
    with Matplotlib as a .png, .pdf or .svg.
    """

    title: str
    offset: Floats
    axis: Axis
    pulse: Samples
    before: Samples
    after: Samples
    inputs: Sequence[Path] = ()

    @property
    def time(self) -> Floats:
        return self.axis.values

    @cached_property
    def snr(self) -> tuple[float, float]:
        signal = float(np.square(self.pulse, dtype=float).sum())
        errors = (np.square(each - self.pulse, dtype=float) for each in (self.before, self.after))
        before, after = (decibels(signal, float(each.sum())) for each in errors)
        return before, after

    @cached_property
    def levels(self) -> Samples:
        """[before or after, trace, time]: the envelope in dB, and `FLOOR_DB` at least."""
        size = self.axis.size
        analytic = scipy.signal.hilbert([self.before, self.after], 2 * size)[..., :size]
        return np.asarray(20 * np.log10(np.abs(analytic).clip(10 ** (FLOOR_DB / 20))), np.float32)

    def __repr__(self) -> str:
        before, after = self.snr
        return f"<Point-spread function. {self.title}: {before:z.1f} dB before, {after:z.1f} after>"

    def plot(self, ax: Any = None) -> Any:
        """Before and after, side by side within Matplotlib's axes `ax` or new ones. Gives those."""
        axes = new_axes(ax, "", "", "")
        axes.set_axis_off()
        style = {"vmin": FLOOR_DB, "vmax": 0, "shading": "nearest", "rasterized": True}
        for side, (name, down) in enumerate([("Before", "Time (s)"), ("After", "")]):
            half = axes.inset_axes((0.47 * side, 0, 0.44, 0.93))
            new_axes(half, f"{name}: S/N {self.snr[side]:z.1f} dB", "Offset (m)", down)
            mesh = half.pcolormesh(self.offset, self.time, self.levels[side].T, **style)
            half.yaxis.set_inverted(True)
            half.tick_params(labelleft=not side)
        bar = axes.inset_axes((0.94, 0, 0.025, 0.93))
        axes.figure.colorbar(mesh, cax=bar, label="Envelope (dB)")
        axes.set_title(f"Point-spread function. {self.title}")
        return axes

    def _write(self, path: Path, _progress: Progress) -> None:
        check_format(path)
        with whole_file(path, self.inputs) as scratch, scratch.open("wb") as file:
            if path.suffix.lower() in _PICTURES:
                # Not through pyplot, which would want a screen.
                figure = import_module("matplotlib.figure").Figure((9, 6), layout="constrained")
                self.plot(figure.subplots())
                figure.savefig(file, format=path.suffix[1:].lower(), dpi=150)
            else:
                names = "offset", "time", "pulse", "before", "after"
                np.savez(file, **{name: getattr(self, name) for name in names})


def check_format(path: Path) -> None:
    """Refuse a name under which a point-spread function cannot be saved."""
    if path.suffix.lower() not in (".npz", *_PICTURES):
        cause = "Its name does not say which format to write."
        raise InputError(cause, "End it in .png, .pdf, .svg or .npz.", path)
    if path.suffix.lower() in _PICTURES and not find_spec("matplotlib"):
        remedy = "Install moveout[plot] with pip, or end the name in .npz for the arrays."
        raise InputError("A picture needs Matplotlib.", remedy, path)


@workflow("Spreading a pulse", DeblendSettings, ReadOptions)
def point_spread(
    path: FilePath,
    schedule: FiringSchedule | FilePath,
    cdp: int | None = None,
    *,
    length: float | None = None,
    progress: Progress = silent,
    **options: Any,
) -> PointSpread:
    """What the schedule makes of one pulse in the gather at `cdp`, before and after deblending.

    By default that is the middle of the line. The records give the geometry and the band.
    """
    settings, plain = DeblendSettings().with_options(options), ReadOptions().with_options(options)
    blended, table = open_records(Path(path), schedule, plain, length, stage(progress, 0, 0.3))
    warn(Path(path), *blended.records.warnings, *check(blended.acquisition, settings))
    cdps = blended.survey.cdps
    if cdp is not None and cdp not in cdps:
        remedy = f"Give one from {cdps[0]} to {cdps[-1]}."
        raise InputError(f"There is no CDP {cdp}.", remedy, Path(path))
    at = int(cdps[len(cdps) // 2]) if cdp is None else cdp
    found = spread_at(blended, at, settings, stage(progress, 0.3, 1), [Path(path), table])
    before, after = found.snr
    note(f"A pulse's signal-to-noise ratio is {before:z.1f} dB before, and {after:z.1f} dB after")
    return found


def spread_at(
    blended: BlendedFile,
    cdp: int,
    settings: DeblendSettings,
    progress: Progress,
    inputs: Sequence[Path] = (),
) -> PointSpread:
    """The pulse is on the middle trace of that CMP's gather, or of the nearest receiver's."""
    check(blended.acquisition, settings)
    title, traces = blended.gather_at(cdp, settings.works_on)
    middle = int(traces[len(traces) // 2])
    traces, pulse, before, after = spread_of(blended.acquisition, settings, middle, progress)
    return PointSpread(title, blended.offsets[traces], blended.time, pulse, before, after, inputs)
