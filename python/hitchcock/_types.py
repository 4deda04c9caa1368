"""Type names used throughout the package."""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

#: A checked array holds int64, float64, or objects: `int`, `Fraction` and infinite floats.
Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Scalar: TypeAlias = int | float | Fraction
#: Whatever a user may pass for numbers: nested sequences, arrays, pandas and SciPy objects.
Data: TypeAlias = Any
