"""A cluster carried by a channel flow, which is given as a function."""

import numpy as np
from _common import save_picture
from numpy.typing import NDArray

import peanut


def channel(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.column_stack([1 - (points[:, 1] / 12) ** 2, np.zeros(len(points))])


solution = peanut.Suspension(peanut.cluster(15, gap=0.01, seed=2).centers).mobility(flow=channel)
print("largest stresslet:", np.linalg.norm(solution.stresslets, axis=1).max())
solution.plot(flow="speed")
save_picture("A cluster in a parabolic flow")
