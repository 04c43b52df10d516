"""The order of the report's pages."""

from collections.abc import Sequence
from pathlib import Path

from moveout.data import TimeUnit
from moveout.io.output import whole_file
from moveout.velocity.doubts import Doubt
from moveout.velocity.qc import Finding
from moveout.workflows.conversion import conversion_of
from moveout.workflows.line import Line
from moveout.workflows.report.gathers import gather_page, sample_cdps
from moveout.workflows.report.horizons import horizon_pages, page_count
from moveout.workflows.report.paper import Paper
from moveout.workflows.report.places import Places
from moveout.workflows.report.sections import Picture, section_page
from moveout.workflows.report.summary import summary_page
from moveout.workflows.results import SectionFolder

_PAGES = {
    "Velocity field": {"rms": "RMS velocity", "interval": "Interval velocity"},
    "Standard errors": {
        "sigma_rms": "σ of RMS velocity",
        "sigma_interval": "σ of interval velocity",
        "sigma_depth": "σ of depth",
    },
    "Stack": {"stack": "CMP stack"},
}
_CAPTIONS = {
    "Velocity field": "Against two-way time.",
    "Standard errors": "One standard deviation. Page 1 says what they leave out.",
}


def write_report(
    path: Path,
    line: Line,
    sections: SectionFolder,
    findings: Sequence[Finding],
    doubts: Sequence[Doubt],
    warnings: Sequence[str],
) -> None:
    """`findings` come worst first, and `doubts` best first."""
    places = Places(findings, doubts, TimeUnit.of(line.survey.time))
    datum, gathers = line.datum, sample_cdps(line, findings)
    conversion = conversion_of(line) if line.state.horizons or line.state.wells else None
    output, floating = "", ""
    if datum.flat:
        output, floating = f"Datum: {datum.text}. ", "Times are from the floating datum. "
    with whole_file(path, line.protected) as scratch, scratch.open("wb") as file:
        paper = Paper(
            file, line.survey.path.name, 2 + len(_PAGES) + page_count(conversion) + len(gathers)
        )
        pictures = {
            name: Picture.of(sections[name], name, label, len(page))
            for page in _PAGES.values()
            for name, label in page.items()
        }
        summary_page(paper, line, pictures, warnings)
        for title, page in _PAGES.items():
            paper.page(title, output + (places.caption if "stack" in page else _CAPTIONS[title]))
            plots = section_page(paper, line.survey, [pictures[name] for name in page])
            if "stack" in page:
                places.mark(plots[0], line)
        if conversion:
            horizon_pages(paper, conversion, sections["stack"])
        places.page(paper, floating)
        for cdp, why in sorted(gathers.items()):
            gather_page(paper, line, cdp, why + floating)
        paper.canvas.save()
