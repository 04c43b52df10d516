"""Velocity spectra: the scan, its settings, and the coherence measures."""

from moveout.spectra.measures import MEASURE_LABELS, MEASURES, MIGRATION_MEASURES, SEMBLANCE
from moveout.spectra.scan import Spectra, scan_velocities
from moveout.spectra.settings import ScanSettings
