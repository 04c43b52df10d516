"""Residual phase of a section, from its kurtosis."""
