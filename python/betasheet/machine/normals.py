"""Normal numbers from random bits: by the machine if it is worth loading, and else by numpy."""

import numpy as np
from numpy.typing import NDArray

from betasheet.machine.box_muller import MANTISSA_BITS, PAIRS_A_STEP, ROOT_OF_A_HALF, transform
from betasheet.machine.waiting import LazyRoutine, is_switched_off

Singles = NDArray[np.float32]

_A_PAIR = 7  # nanoseconds, by numpy
_WAITING = LazyRoutine()


def box_muller(uniforms: Singles, angles: NDArray[np.int32]) -> Singles:
    """Two rows of normal numbers, from a row of uniform numbers in (0, 2^32] and one of any 32 bits."""
    pairs = len(uniforms)
    if pairs >= PAIRS_A_STEP and _WAITING.is_due(_A_PAIR * pairs, 0) and not is_switched_off():
        from betasheet.machine.loading import LOADER

        if compiled := LOADER.box_muller():
            normals = np.empty((2, pairs), np.float32)
            # The machine itself checks nothing.
            rows = (
                np.ascontiguousarray(uniforms, np.float32),
                np.ascontiguousarray(angles.reshape(pairs), np.int32),
            )
            compiled(*(row.ctypes.data for row in (*rows, *normals)), pairs)
            return normals
    bits = uniforms.view(np.int32)
    exponents = (bits - ROOT_OF_A_HALF) >> MANTISSA_BITS
    mantissas = (bits - (exponents << MANTISSA_BITS)).view(np.float32)
    return np.array(transform(mantissas, exponents.astype(np.float32), angles.astype(np.float32), np.sqrt))
