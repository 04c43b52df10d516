"""The moveout equation, and NMO correction."""
