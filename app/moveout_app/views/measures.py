"""What the window says of each coherence measure."""

from moveout.spectra.settings import Measure
from moveout_app.state.bench import Bench
from moveout_app.state.desk import Desk

NAMES = {
    Measure.SEMBLANCE: "Semblance",
    Measure.SVD: "SVD",
    Measure.BDS: "BDS",
    Measure.AB: "AB",
}
DESCRIPTIONS = {
    Measure.SEMBLANCE: "Conventional semblance: the share of the energy that stacks.",
    Measure.SVD: "SVD-weighted semblance: dimmed where the window is not one flat event.",
    Measure.BDS: "Bootstrapped differential semblance: dimmed where reordered traces differ.",
    Measure.AB: "AB semblance: keeps events whose amplitude or polarity changes with offset.",
}


def read_out(desk: Desk, bench: Bench, velocity: float, time: float) -> list[str]:
    """The velocity, and every measure on view at that place."""
    values = [desk.velocity_text(velocity)]
    result = bench.spectra.value
    for measure, panel in result.panels.items() if result else ():
        if (coherence := panel.value_at(velocity, time)) is not None:
            values.append(f"{NAMES[measure]} {coherence:.2f}")
    return values
