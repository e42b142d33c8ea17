"""The processor's instructions for finding set bits, and the casts between kinds of integer.

They can be called from kernels only, and their declared types say nothing of such calls.
"""

from typing import Any

import numba
from numba.cpython.unsafe import numbers

trailing_zeros: Any = numbers.trailing_zeros
leading_zeros: Any = numbers.leading_zeros
int64: Any = numba.int64
uint64: Any = numba.uint64
