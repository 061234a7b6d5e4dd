"""The results for rigid bodies."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array


class Bodies(NamedTuple):
    """One row per body, by rising number, about its centre of area. In a run, frames come first.

    The loads and the stresslet are of all that the body passes to the fluid.
    """

    numbers: NDArray[np.int64]
    centers: Array
    velocities: Array
    angular_velocities: Array
    forces: Array
    torques: Array
    stresslets: Array


def bodies_of(rows: Array | None) -> Bodies | None:
    """From the compiled core's rows, with any axes in front."""
    if rows is None or rows.size == 0:
        return None
    numbers = rows[..., 0].reshape(-1, rows.shape[-2])[0].astype(np.int64)
    parts = (np.s_[1:3], np.s_[3:5], 5, np.s_[6:8], 8, np.s_[9:11])
    return Bodies(numbers, *(rows[..., part] for part in parts))
