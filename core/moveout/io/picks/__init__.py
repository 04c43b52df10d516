"""Velocity functions as text, one module a format."""
