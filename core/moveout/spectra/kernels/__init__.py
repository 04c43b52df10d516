"""The compiled inner loops of the spectra. They check nothing: `spectra.scan` prepares their input.

A *panel* is a gather corrected for one velocity, `panel[trace, column]`, with a margin of zeros on
either side that is wider than half a window. `spans[trace]` holds the first live column of a trace
and one past its last; outside them the panel is zero. Each lane of a vector is one time sample.
"""
