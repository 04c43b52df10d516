"""Seismic files: finding their layout, reading them and writing SEG-Y."""
