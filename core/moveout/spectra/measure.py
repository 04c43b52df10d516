"""What every coherence measure is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from moveout.data import Samples
from moveout.spectra.coherence import FlatGathers
from moveout.spectra.settings import ScanSettings


@dataclass(frozen=True)
class Measure:
    """It is known by its module's name. Its pane, its menu items and its flags follow from this."""

    label: str
    description: str
    compute: Callable[[FlatGathers, ScanSettings], Samples]
    """[gather, time], from 0 to 1, in a window centred on each time. Extra columns are ignored."""
    finish: Callable[[Samples, Samples, ScanSettings], Samples] | None = None
    """For a measure in two stages: the coherence, from the semblance and what was computed.

    Migration stores the first stage, so the settings of the second can change without a new run.
    """
    estimate: Callable[[Samples, Samples, Samples, int], dict[str, float]] | None = None
    """Values for its settings, from [time, velocity] semblance, power and first stage, and the
    window in samples. They serve where the user gives none.
    """
    terms: int = 1
    """How many numbers it fits across the traces. With more than one, events need not stack."""
    in_migration: bool = False
    """Whether migration makes a cube of it, which costs time and disk."""

    def coherence(self, semblance: Samples, computed: Samples, scan: ScanSettings) -> Samples:
        return self.finish(semblance, computed, scan) if self.finish else computed


def with_estimates(scan: ScanSettings, estimates: Mapping[str, Any]) -> ScanSettings:
    """With these in place of the settings that are None."""
    return replace(scan, **{n: value for n, value in estimates.items() if getattr(scan, n) is None})
