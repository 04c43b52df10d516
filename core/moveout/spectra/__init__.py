"""Moveout correction, velocity spectra and the parameters they start from."""
