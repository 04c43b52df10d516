"""Traces and spectra turned into pixels, without Qt."""
