"""Stacking velocities: automatic picks, their errors, Dix, QC and the stack."""
