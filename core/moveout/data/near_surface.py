"""What marks a line as one of the top few tens of metres."""

import numpy as np

FINE_INTERVAL = 0.001
"""In s. Only near-surface and site surveys are sampled more finely."""
SHORT_SPREAD = 250
"""In m. A line whose offsets all are shorter is a near-surface one."""
_SOIL_DEPTHS = 150, 600  # m


def soil_share(depth: float) -> float:
    """From 1, for a line that reaches only to a shallow `depth` (m), to 0 for one deep into rock.

    From dry soil to wet sediments, velocity grows several times over, which it never does in rock.
    """
    return float(np.interp(np.log(depth), np.log(_SOIL_DEPTHS), [1, 0]))
