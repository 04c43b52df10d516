"""CMP gathers as a source of spectra for the automatic picker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Gather, Ints, Pick
from moveout.nmo import live_after_nmo
from moveout.spectra import SEMBLANCE, ScanSettings, scan_velocities
from moveout.velocity.candidates import CmpSpectra
from moveout.velocity.errors import estimate_error


@dataclass(frozen=True)
class GatherSource:
    read: Callable[[int], Gather]
    scan: ScanSettings

    def evidence(self, cdp: int, measure: str, eta: Callable[[Floats], Floats]) -> CmpSpectra:
        gather, scan = self.read(cdp), self.scan
        times, velocities = gather.time.values, scan.velocity.values

        def fold(rows: Ints, columns: Ints) -> Ints:
            live = live_after_nmo(gather, times[rows], velocities[columns], scan.stretch_mute)
            return np.asarray(live.sum(axis=1))

        spectra = scan_velocities(gather, scan, {SEMBLANCE, measure}, eta=eta(times))
        return CmpSpectra(spectra, fold, gather.samples)

    def peaks(self, cdp: int, _measure: str, picks: Sequence[Pick]) -> list[Pick]:
        gather = self.read(cdp)
        found = (estimate_error(gather, pick, self.scan, draws=0) for pick in picks)
        return [Pick(peak.time, peak.velocity) for peak in found]
