"""Horizons: tracking them, and their depths with errors."""
