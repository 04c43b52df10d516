"""How a setting is declared, its units, and the options for reading a file. It needs no NumPy."""

from moveout.settings.read_options import ReadOptions
from moveout.settings.units import LengthUnit
