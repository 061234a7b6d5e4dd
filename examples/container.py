"""A container full of disks spins around one that is held."""

import numpy as np
from _common import QUICK, save_picture

import peanut

container = (0, 0, 6 if QUICK else 22)
disks = peanut.packing(fraction=0.72, seed=1, radii=(1, 1.4), container=container)
held = np.arange(len(disks)) == np.hypot(*(disks.centers - (container[2] / 2, 0)).T).argmin()
filled = peanut.Suspension(disks.centers, disks.radii, container=container)
solution = filled.mobility(held=held, container_spin=1)
solution.plot(flow="pressure")
save_picture(f"The torque on the container is {solution.container_torque:.4g}")
