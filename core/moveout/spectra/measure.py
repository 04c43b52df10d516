"""What every coherence measure is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from moveout.data import Samples
from moveout.spectra.coherence import FlatGathers
from moveout.spectra.settings import ScanSettings, WindowShape

Estimate = Callable[[Samples, Samples, Samples, int], dict[str, float]]


@dataclass(frozen=True)
class Measure:
    """It is known by its module's name. Its pane, its menu items and its flags follow from this."""

    label: str
    description: str
    compute: Callable[[FlatGathers, ScanSettings], Samples]
    """[gather, time], within `limits`, in a window about each time. Extra columns are ignored."""
    finish: Callable[[Samples, Samples, ScanSettings], Samples] | None = None
    """For a measure in two stages: the coherence, from the semblance and what was computed.

    Migration stores the first stage, so the settings of the second can change without a new run.
    Both are [time, velocity] or [velocity, midpoint, time].
    """
    estimate: Estimate | None = None
    """Values for its settings, from [time, velocity] semblance, power and first stage, and the
    window in samples. They serve where the user gives none.
    """
    terms: int = 1
    """How many numbers it fits across the traces. With more than one, events need not stack."""
    in_migration: bool = False
    """Whether migration makes a cube of it, which costs time and disk."""
    from_ratio: Callable[[Samples, Samples], Samples] | None = None
    """For a measure of singular values: what it computes, from σ1/σ2 and the low-fold taper."""
    estimate_shifted: Estimate | None = None
    """In place of `estimate` for shifted windows, if they need other values."""
    is_quick: Callable[[ScanSettings], bool] = lambda _scan: False
    """Whether its shifted windows may take the short cuts of `shifted_ratio`."""
    quantity: str = "Coherence"
    """What its values are, for a colour bar or a readout."""
    limits: tuple[float, float] = (0.0, 1.0)
    """Its value where there is nothing, and the most that it can be."""
    for_picking: Callable[[Samples], Samples] = lambda values: values
    """Its values from 0 to 1, with the same peaks, and with tops that a parabola fits."""

    def is_shifted(self, scan: ScanSettings) -> bool:
        """Stretch hardly moves a sum across the traces, but it raises σ2 several times."""
        if scan.window_shape == WindowShape.AUTO:
            return self.from_ratio is not None
        return scan.window_shape == WindowShape.SHIFTED

    def coherence(self, semblance: Samples, computed: Samples, scan: ScanSettings) -> Samples:
        return self.finish(semblance, computed, scan) if self.finish else computed


def with_estimates(scan: ScanSettings, estimates: Mapping[str, Any]) -> ScanSettings:
    """With these in place of the settings that are None."""
    return replace(scan, **{n: value for n, value in estimates.items() if getattr(scan, n) is None})
