"""Types of NumPy arrays in plain Python. Those of compiled code are in `search.compiled.arrays`."""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
