"""Sections made from gathers and velocities."""
