"""Names for the array types used throughout."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Positions = NDArray[np.complex128]
ComplexSamples = NDArray[np.complex64]
TraceHeaders = NDArray[np.void]
