"""The moveout equation, and NMO correction."""

from moveout.nmo.correction import correct_nmo, stack_gather, undo_nmo
from moveout.nmo.equation import live_after_nmo, longest_offset, stretch_limit, traveltime
