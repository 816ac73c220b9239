"""Names for the kinds of number that the library's formulas take."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A float, a NumPy or JAX array, or a SymPy expression. Formulas written in plain arithmetic
# take all four, so a chapter can prove things about the very code that draws its figures.
Value: TypeAlias = Any

Array: TypeAlias = NDArray[np.float64]
