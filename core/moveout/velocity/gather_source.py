"""CMP gathers as a source of spectra for the automatic picker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Gather, Ints, Pick
from moveout.spectra.scan import scan_velocities
from moveout.spectra.settings import Measure, ScanSettings
from moveout.velocity.candidates import CmpSpectra
from moveout.velocity.errors import estimate_error


@dataclass(frozen=True)
class GatherSource:
    read: Callable[[int], Gather]
    scan: ScanSettings

    def evidence(self, cdp: int, measure: Measure, eta: Callable[[Floats], Floats]) -> CmpSpectra:
        gather, scan = self.read(cdp), self.scan
        times, velocities = gather.time.values, scan.velocity.values

        def fold(rows: Ints, columns: Ints) -> Ints:
            t0 = times[rows, None]
            arrival = np.sqrt(t0**2 + (gather.offsets / velocities[columns, None]) ** 2)
            live = gather.is_live_at(arrival) & (arrival <= (1 + scan.stretch_mute / 100) * t0)
            return np.asarray(live.sum(axis=1))

        spectra = scan_velocities(gather, scan, {Measure.SEMBLANCE, measure}, eta=eta(times))
        return CmpSpectra(spectra, fold, gather.samples)

    def peaks(self, cdp: int, _measure: Measure, picks: Sequence[Pick]) -> list[Pick]:
        gather = self.read(cdp)
        found = (estimate_error(gather, pick, self.scan, draws=0) for pick in picks)
        return [Pick(peak.time, peak.velocity) for peak in found]
