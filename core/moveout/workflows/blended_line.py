"""A project of blended records: its gathers before and after deblending, and the run itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from moveout.data import Gather, Ints, Samples, Survey
from moveout.deblending.records import BlendedFile
from moveout.deblending.separation import check, decibels, gathers_for, separate
from moveout.deblending.settings import DeblendSettings, GatherSort
from moveout.display import Panel
from moveout.display.panel import gather_panel, spectrum_panel
from moveout.io.output import check_output
from moveout.io.seismic.reading import read_survey
from moveout.io.seismic.shot_file import ShotFile
from moveout.project.state import ProjectState, SeismicFile
from moveout.runtime import Progress, silent, stage
from moveout.settings import ReadOptions
from moveout.spectra import SEMBLANCE, scan_velocities
from moveout.workflows.deblending import UnblendedShots, separate_records
from moveout.workflows.opening import check_source, source_of
from moveout.workflows.point_spread import PointSpread, spread_at

# More than this is not a quick look.
_PREVIEW_SAMPLES = 3_000_000


@dataclass(frozen=True, eq=False)
class GatherComparison:
    """One gather as blended, as separated, and what was removed. The last two may be lacking."""

    title: str
    gathers: Sequence[Gather]
    panels: Sequence[Panel]
    decibels: Sequence[float]
    warnings: Sequence[str]


@dataclass(frozen=True, eq=False)
class SpreadPanels:
    """The point-spread function, with its envelope in dB before and after deblending."""

    spread: PointSpread
    panels: Sequence[Panel]


class BlendedLine:
    """A project's records, open for previews and for the run."""

    def __init__(self, source: SeismicFile, truth: SeismicFile | None) -> None:
        check_source(source)
        self.blended = BlendedFile(source.path, source.options)
        self.truth = None
        if truth and truth.path.is_file():
            self.truth = UnblendedShots.of(
                ShotFile(truth.path, truth.options, silent), self.blended
            )

    def compare(
        self, cdp: int, settings: DeblendSettings, result: Survey | None, progress: Progress
    ) -> GatherComparison:
        """The gather nearest to `cdp`, from the `result` of a run or else as a preview."""
        blended = self.blended
        title, traces = blended.gather_at(cdp, settings.order)
        warnings = check(blended.acquisition, settings)
        before = blended.acquisition.pseudo_deblended(traces)
        after = result.read_traces(traces) if result else self._preview(traces, settings, progress)
        stages = [before] if after is None else [before, after, before - after]
        gathers = [Gather(each, blended.offsets[traces], blended.time, cdp) for each in stages]
        panels = [gather_panel(gather, absolute=False) for gather in gathers]
        ratios = [decibels(*self.truth.energies(traces, s)) for s in stages[:2] if self.truth]
        panels = [replace(panel, sizes=panels[0].sizes) for panel in panels]
        return GatherComparison(title, gathers, panels, ratios, warnings)

    def spectra(
        self, cdp: int, state: ProjectState, result: Survey | None, progress: Progress
    ) -> list[Panel]:
        """The semblance of the CMP gather as blended, and as separated if that is known."""
        settings = replace(state.deblending, order=GatherSort.CMP)
        gathers = self.compare(cdp, settings, result, progress).gathers[:2]
        spectra = (scan_velocities(gather, state.scan, [SEMBLANCE]) for gather in gathers)
        return [spectrum_panel(each, SEMBLANCE) for each in spectra]

    def spread(self, cdp: int, settings: DeblendSettings, progress: Progress) -> SpreadPanels:
        found = spread_at(self.blended, cdp, settings, progress)
        gathers = (Gather(each, found.offset, found.axis, cdp) for each in found.levels)
        return SpreadPanels(found, [gather_panel(gather, absolute=False) for gather in gathers])

    def run(
        self, settings: DeblendSettings, path: Path, inputs: Sequence[Path], progress: Progress
    ) -> tuple[Survey, SeismicFile, float | None]:
        """Write the shots, and open them. They have the traces and CDPs that the records gave."""
        check_output(path, inputs)
        work = self.blended, settings, self.truth, path.parent, inputs
        shots = separate_records(*work, stage(progress, 0, 0.95))
        shots.save(path, progress=stage(progress, 0.95, 1))
        spacing = self.blended.options.cdp_spacing
        survey = read_survey(path, ReadOptions(cdp_spacing=spacing, as_2d=True))
        return survey, source_of(survey), shots.snr

    def _preview(
        self, traces: Ints, settings: DeblendSettings, progress: Progress
    ) -> Samples | None:
        acquisition = self.blended.acquisition
        shown = np.zeros(len(acquisition.x), bool)
        shown[traces] = True
        gathers = [each for each in gathers_for(acquisition, settings) if shown[each].any()]
        if len(gathers) > 1 and sum(map(len, gathers)) * acquisition.samples > _PREVIEW_SAMPLES:
            return None
        out, order = np.empty((len(traces), acquisition.samples), np.float32), np.argsort(traces)
        for solved, samples in separate(acquisition, settings, gathers, progress):
            wanted = np.isin(solved, traces)
            out[order[np.searchsorted(traces[order], solved[wanted])]] = samples[wanted]
        return out


def with_result(
    state: ProjectState, source: SeismicFile, settings: DeblendSettings
) -> ProjectState:
    deblending = replace(state.deblending, done=settings.recipe)
    return replace(state, source=source, blended=state.records, deblending=deblending)
