"""How a setting is declared and stored, and the options for reading a file. None needs NumPy."""

from moveout.settings.declaration import ANY_NUMBER, NOT_NEGATIVE, Setting, Settings, setting
from moveout.settings.encoding import cache_key, from_json, to_json
from moveout.settings.read_options import ReadOptions
from moveout.settings.units import UNITS_ASSUMED, LengthUnit
