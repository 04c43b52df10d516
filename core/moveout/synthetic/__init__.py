"""Modelled data with known velocities, for the demo and the tests."""
