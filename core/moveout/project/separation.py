"""A project of blended records: its gathers before and after deblending, and the run itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from moveout.data.arrays import Ints, Samples
from moveout.data.gather import Gather
from moveout.data.read_options import ReadOptions
from moveout.data.survey import Survey
from moveout.deblending.separation import check, decibels, separate
from moveout.deblending.settings import Deblending, Order
from moveout.display.panel import Panel, gather_panel
from moveout.formats.blended import BlendedFile
from moveout.formats.prestack import read_survey
from moveout.formats.shot_file import ShotFile
from moveout.parallel import Progress, silent, stage
from moveout.project.blending import Truth, deblend_file
from moveout.project.contents import Contents, Source, fingerprint
from moveout.project.opening import check_source

# More than this is not a quick look.
_PREVIEW_SAMPLES = 3_000_000


@dataclass(frozen=True, eq=False)
class Comparison:
    """One gather as blended, as separated, and what was removed. The last two may be lacking."""

    title: str
    before: Gather
    after: Gather | None
    panels: Sequence[Panel]
    decibels: Sequence[float]
    warnings: Sequence[str]


class Separation:
    def __init__(self, source: Source, truth: Source | None) -> None:
        check_source(source)
        self.blended = BlendedFile(source.path, source.options)
        self.truth = None
        if truth and truth.path.is_file():
            self.truth = Truth.of(ShotFile(truth.path, truth.options, silent), self.blended)

    def compare(
        self, cdp: int, settings: Deblending, result: Survey | None, progress: Progress
    ) -> Comparison:
        """The gather nearest to `cdp`, from the `result` of a run or else as a preview."""
        blended = self.blended
        title, traces = self._gather_at(cdp, settings.order)
        warnings = check(blended.acquisition, settings)
        before = blended.acquisition.combed(traces)
        after = result.read_traces(traces) if result else self._preview(traces, settings, progress)
        stages = [before] if after is None else [before, after, before - after]
        gathers = [Gather(each, blended.offsets[traces], blended.time, cdp) for each in stages]
        panels = [gather_panel(gather, absolute=False) for gather in gathers]
        ratios = [decibels(*self.truth.energies(traces, s)) for s in stages[:2] if self.truth]
        return Comparison(
            title, gathers[0], None if after is None else gathers[1],
            [replace(panel, sizes=panels[0].sizes) for panel in panels], ratios, warnings,
        )  # fmt: skip

    def run(
        self, settings: Deblending, path: Path, inputs: Sequence[Path], progress: Progress
    ) -> tuple[Survey, Source, float | None]:
        """Write the shots, and open them. They have the traces and CDPs that the records gave."""
        ratio = deblend_file(
            self.blended, settings, self.truth, path, inputs, stage(progress, 0, 1)
        )
        spacing = self.blended.options.cdp_spacing
        survey = read_survey(path, ReadOptions(cdp_spacing=spacing, as_2d=True))
        return survey, Source(path.resolve(), fingerprint(path), survey.options), ratio

    def _gather_at(self, cdp: int, order: Order) -> tuple[str, Ints]:
        blended = self.blended
        traces = blended.survey.index.select(cdp, cdp)[0]
        if order == Order.CMP:
            return f"CDP {cdp}", traces
        middle = (blended.sources + blended.receivers)[traces].mean() / 2
        if order == Order.SHOT:
            shot = blended.shots[np.abs(blended.sources - middle).argmin()]
            title, traces = f"Shot {shot}", np.flatnonzero(blended.shots == shot)
        else:
            place = blended.receivers[np.abs(blended.receivers - middle).argmin()]
            unit = blended.records.unit
            title = f"Receiver at {place.real / unit.metres:,.0f} {unit}"
            traces = np.flatnonzero(blended.receivers == place)
        return title, traces[np.argsort(blended.offsets[traces])]

    def _preview(self, traces: Ints, settings: Deblending, progress: Progress) -> Samples | None:
        acquisition = self.blended.acquisition
        gathers = [acquisition.gathers[n] for n in np.unique(acquisition.receivers[traces])]
        if len(gathers) > 1 and sum(map(len, gathers)) * acquisition.samples > _PREVIEW_SAMPLES:
            return None
        out, order = np.empty((len(traces), acquisition.samples), np.float32), np.argsort(traces)
        for solved, samples in separate(acquisition, settings, gathers, progress):
            wanted = np.isin(solved, traces)
            out[order[np.searchsorted(traces[order], solved[wanted])]] = samples[wanted]
        return out


def with_result(contents: Contents, source: Source, settings: Deblending) -> Contents:
    deblending = replace(contents.deblending, done=settings.recipe)
    return replace(contents, source=source, blended=contents.records, deblending=deblending)
