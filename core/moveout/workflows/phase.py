"""The section whose phase is corrected, and the files that come of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.data import Floats, Ints, PickSet, Samples, Survey
from moveout.io.seismic.segy_writer import write_segy
from moveout.migration.cubes import Cubes
from moveout.migration.image import refined, slice_image
from moveout.phase.correction import correction
from moveout.phase.estimate import PhaseEstimate
from moveout.phase.rotation import rotate
from moveout.phase.settings import PhaseSettings
from moveout.runtime import Progress
from moveout.settings import LengthUnit
from moveout.workflows.section_files import describe, in_blocks, section_headers


def image_section(survey: Survey, cubes: Cubes, picks: PickSet, _progress: Progress) -> Samples:
    rows = [cubes.plan.place(cdp) for cdp in survey.cdps]
    return refined(slice_image(cubes, picks)[rows], cubes.plan.time, survey.time)


@dataclass(frozen=True, eq=False)
class PhaseCorrection:
    """`degrees` is all that was applied to `before` to give `after`."""

    survey: Survey
    phase: PhaseSettings
    estimate: PhaseEstimate
    before: Samples
    degrees: Samples
    after: Samples

    @classmethod
    def of(
        cls, survey: Survey, section: Samples, estimate: PhaseEstimate, phase: PhaseSettings
    ) -> "PhaseCorrection":
        degrees = correction(estimate, phase, survey.cdps, survey.time)
        return cls(survey, phase, estimate, section, degrees, rotate(section, degrees))

    def carried_to(self, section: Samples, cdps: Ints, times: Floats) -> Samples:
        """Another section of this line, with the same correction."""
        traces = np.searchsorted(self.survey.cdps, cdps).clip(max=len(self.degrees) - 1)
        samples = [self.survey.time.nearest(time) for time in times]
        return rotate(section, self.degrees[traces][:, samples])

    def write(self, product: str, path: Path, inputs: Sequence[Path] = ()) -> None:
        """`product` is "after", "degrees" or "confidence". A file's trace headers are kept."""
        survey, phase, estimate = self.survey, self.phase, self.estimate
        what, samples = {
            "after": ("Section after phase correction", self.after),
            "degrees": ("Degrees applied: y = x cos(phi) + H[x] sin(phi)", self.degrees),
            "confidence": ("Confidence in the phase, from 0 to 1", estimate.confidence),
        }[product]
        own = survey.options.section
        headers = survey.read_headers(survey.index.traces) if own else section_headers(survey)
        unit = (survey.unit if own else None) or LengthUnit.METRES
        across = "trace by trace" if phase.by_trace else f"{estimate.cmps:g} CMPs"
        about = [
            what,
            f"Kurtosis: {phase.estimator}, over {estimate.seconds:g} s, {across}",
            f"{len(phase.picks)} picks; {phase.rotation:g} degrees added; polarity "
            + ("reversed" if phase.reversed_polarity else "kept"),
        ]
        blocks = in_blocks(headers, samples)
        text = describe(survey, about, unit)
        write_segy(
            path, survey.time, blocks, text, [survey.path, *inputs], unit=unit, renumber=not own
        )
