"""Conventional semblance. `coherence.finish_sums` works it out, as all measures start from it."""

from moveout.spectra.measure import Measure

MEASURE = Measure(
    "Semblance",
    "Conventional semblance: the share of the energy that stacks.",
    lambda gathers, _scan: gathers.semblance,
    in_migration=True,
)
