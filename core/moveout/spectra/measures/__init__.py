"""The coherence measures, one module each. A module offers a `Measure` called MEASURE."""

from moveout.runtime.registry import collect
from moveout.spectra.measure import Measure

SEMBLANCE = "semblance"

MEASURES: dict[str, Measure] = collect(__name__, "MEASURE", SEMBLANCE, "svd", "bds", "ab", "ratio")
"""By name, in the order that they are offered."""

MIGRATION_MEASURES = tuple(name for name, measure in MEASURES.items() if measure.in_migration)
MEASURE_LABELS = {name: measure.label for name, measure in MEASURES.items()}
