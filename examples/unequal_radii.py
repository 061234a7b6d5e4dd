"""Disks of many sizes in shear."""

from _common import QUICK, save_picture

import peanut

disks = peanut.packing(8 if QUICK else 60, 0.55, min_gap=0.01, seed=1, radius_range=(0.5, 1.5))
centers = disks.centers - disks.centers.mean(axis=0)
solution = peanut.Suspension(centers, disks.radii, tol=1e-3).mobility(shear=1.0)
solution.plot(flow="pressure")
save_picture("Radii from 0.5 to 1.5 in shear")
