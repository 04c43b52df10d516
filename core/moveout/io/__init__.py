"""Bytes in and out: seismic files, picks and tables."""
