"""Velocity continuation, the image, and its uncertainty."""
