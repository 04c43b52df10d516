"""Common-image gathers in a depth model, and their residual moveout."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Floats, Ints, Samples, Survey
from moveout.depth.gather_settings import GatherSettings
from moveout.depth.image_gathers import ImageGather, migrate_gathers
from moveout.depth.residual_moveout import ResidualMoveout, scan_residuals, verdict
from moveout.errors import InputError
from moveout.io.output import make_folder, write_lines
from moveout.io.seismic.output_headers import header_text
from moveout.io.seismic.segy_writer import new_headers, write_segy
from moveout.migration.binning import offset_classes
from moveout.migration.plan import check_line
from moveout.runtime import Progress, counted, note, silent, stage
from moveout.settings import LengthUnit, Settings
from moveout.spectra import MEASURES, ScanSettings
from moveout.workflows.depth import DepthSettings, LineModel, model_for_line
from moveout.workflows.line import LINE_OPTIONS, Line, LineSource, open_line
from moveout.workflows.picks import PicksSource
from moveout.workflows.plotting import draw_image, new_axes
from moveout.workflows.results import Folder
from moveout.workflows.tomography import VelocityModel
from moveout.workflows.workflow import FilePath, workflow

_USUAL_COUNT = 9


@dataclass(frozen=True, eq=False, repr=False)
class DepthGathers(Folder):
    """`samples[CMP, offset, depth]` at `cdp`, `offset` (m) and `depth` (m).

    `coherence[CMP, trial, depth]` peaks where the model is `too_fast` (%) by that trial. `events`
    has a row for each peak: CDP, depth, too fast, and coherence. It is saved as a folder.
    """

    scans: Sequence[ResidualMoveout]
    survey: Survey
    remarks: Sequence[str] = ()
    inputs: Sequence[Path] = ()

    @classmethod
    def files(cls) -> list[str]:
        return ["gathers.sgy", "residuals.sgy", "residuals.csv"]

    @property
    def cdp(self) -> Ints:
        return np.array([scan.gather.cdp for scan in self.scans])

    @property
    def offset(self) -> Floats:
        return self.scans[0].gather.offsets

    @property
    def depth(self) -> Floats:
        return self.scans[0].gather.depth.values

    @property
    def too_fast(self) -> Floats:
        return self.scans[0].trials.values

    @property
    def samples(self) -> Samples:
        return np.array([scan.gather.samples for scan in self.scans])

    @property
    def coherence(self) -> Samples:
        return np.array([scan.coherence for scan in self.scans])

    @property
    def events(self) -> Floats:
        rows = [(scan.gather.cdp, *event) for scan in self.scans for event in scan.events]
        return np.array(rows, np.float64).reshape(-1, 4)

    @property
    def summary(self) -> str:
        events = [event for scan in self.scans for event in scan.events]
        return f"{counted(len(self.scans), 'image gather')}. {verdict(events)}"

    def __repr__(self) -> str:
        return f"<{self.summary}>"

    def plot(self, ax: Any = None) -> Any:
        """The gathers side by side, on Matplotlib's axes `ax` or on new ones, which it returns."""
        traces = np.concatenate(self.samples)
        axes = new_axes(ax, "Common-image gathers", "Trace", "Depth (m)")
        return draw_image(axes, traces, np.arange(len(traces)) + 1, self.depth, "")

    def _write(self, path: Path, progress: Progress) -> None:
        make_folder(path, self.files(), self.inputs)
        gathers, residuals, table = (path / name for name in self.files())
        self._write_traces(gathers, "Common-image gathers", self.samples, self.offset)
        progress(0.5)
        title = (
            f"{MEASURES[self.scans[0].measure].label} of residual moveout. The offset field says "
            "by how much the model is too fast, in thousandths of a per cent"
        )
        self._write_traces(residuals, title, self.coherence, 1000 * self.too_fast)
        write_lines(table, self._event_lines(), self.inputs)

    def _write_traces(self, path: Path, title: str, samples: Samples, across: Floats) -> None:
        depth, (count, fold, _) = self.scans[0].gather.depth, samples.shape
        headers = new_headers(
            count * fold,
            depth,
            cdp=np.repeat(self.cdp, fold),
            cdpt=np.tile(np.arange(fold) + 1, count),
            offset=np.tile(np.rint(across), count),
        )
        text = header_text(self.survey, [title, *self.remarks], LengthUnit.METRES, depth)
        blocks = [(headers, np.concatenate(samples))]
        write_segy(path, depth, blocks, text, self.inputs, fold, depth=True)

    def _event_lines(self) -> Iterator[str]:
        yield "cdp,depth_m,too_fast_percent,coherence"
        for cdp, depth, too_fast, coherence in self.events:
            yield f"{cdp:.0f},{depth:g},{too_fast:z.2f},{coherence:.3f}"


@dataclass(frozen=True)
class _ModelOptions(Settings):
    isotropic: bool = DepthSettings.like("isotropic")


@workflow("Migrating", GatherSettings, _ModelOptions, ScanSettings, *LINE_OPTIONS)
def depth_gathers(
    survey: LineSource,
    model: VelocityModel | FilePath | None = None,
    cdp: int | Iterable[int] | None = None,
    *,
    picks: PicksSource | None = None,
    progress: Progress = silent,
    **options: Any,
) -> DepthGathers:
    """Prestack Kirchhoff migration in a `model` or its folder, by default a project's on show.

    The gathers are at each `cdp`, by default nine along the line. `picks` guide the demultiple.
    """
    given = GatherSettings.given(options)
    GatherSettings(**given)  # Refused before the long work, and not after it.
    options.pop("method", None)  # Nothing is picked with it.
    line = open_line(survey, options, stage(progress, 0, 0.1), _check, picks=picks)
    settings = replace(line.state.depth_display.gathers, **given)
    chosen = model_for_line(line, model, bool(options.get("isotropic")))
    cdps = _checked_cdps(line.survey, cdp)
    gathers = migrated_gathers(line, chosen, cdps, settings, stage(progress, 0.1, 0.9))
    scans = []
    for done, gather in enumerate(gathers):
        progress(0.9 + 0.1 * done / len(gathers))
        x = gather.cdp * chosen.metres
        scans.append(scan_residuals(gather, chosen.model, x, line.state.scan, settings))
    kind = "VTI" if chosen.model.is_vti else "isotropic"
    remarks = [f"Prestack Kirchhoff depth migration, {kind}", settings.describe(), line.flow.remark]
    inputs = [*line.survey.paths, *line.protecting(picks).protected, *chosen.inputs]
    result = DepthGathers(scans, line.survey, remarks, inputs)
    note(f"{result.summary}.")
    return result


def migrated_gathers(
    line: Line,
    chosen: LineModel,
    cdps: Sequence[int],
    settings: GatherSettings,
    progress: Progress = silent,
) -> list[ImageGather]:
    offsets = offset_classes(line.survey.index, settings.offset_classes)
    return migrate_gathers(
        line.flow, cdps, chosen.metres, chosen.model, chosen.depth, offsets,
        line.state.scan.stretch_mute, settings.aperture, progress,
    )  # fmt: skip


def _check(survey: Survey) -> None:
    check_line(survey, "An image gather")


def _checked_cdps(survey: Survey, given: int | Iterable[int] | None) -> list[int]:
    index = survey.index
    if given is None:
        return index.spread_evenly(_USUAL_COUNT)
    cdps = np.unique([*given] if isinstance(given, Iterable) else given).tolist()
    remedy = f"Give CDPs of the line, which run from {index.cdps[0]} to {index.cdps[-1]}."
    if not cdps:
        raise InputError("No CDP was given.", remedy)
    if missing := [cdp for cdp in cdps if cdp not in index]:
        raise InputError(f"There is no CDP {missing[0]:g}.", remedy)
    return [int(cdp) for cdp in cdps]
