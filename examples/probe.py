"""One held disk is pulled through free ones."""

import numpy as np
from _common import QUICK, save_picture

import peanut

disks = peanut.packing(20 if QUICK else 200, 0.65, seed=3)
centers = disks.centers - disks.centers.mean(axis=0)
held = np.arange(len(disks)) == np.linalg.norm(centers, axis=1).argmin()
solution = peanut.Suspension(centers).mobility(held=held, velocities=(1, 0), net_force=(10, 0))
print("speed of the probe against the far flow:", 1 - solution.flow_at_infinity[0])
solution.plot(flow="pressure")
save_picture("A probe pulled to the right")
