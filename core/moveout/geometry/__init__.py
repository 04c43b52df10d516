"""Offsets, midpoints and CMP numbers, from what the trace headers say."""
