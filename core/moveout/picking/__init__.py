"""Picks, the velocity functions they make, and what follows from those."""
