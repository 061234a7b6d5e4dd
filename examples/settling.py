"""Disks settle onto a floor, and spread along it."""

from _common import QUICK, save_pair

import peanut

cloud = peanut.packing(8 if QUICK else 60, 0.4, min_gap=0.1, seed=1, radii=(1, 1.4), wall=3)
tank = peanut.Suspension(cloud.centers, cloud.radii, tol=1e-3, wall=0)
fall = tank.simulate(5 if QUICK else 300, 300, forces=(0, -1), contact_gap=0.05, friction=1)
ends = [peanut.Suspension(centers, cloud.radii, wall=0) for centers in fall.centers]
save_pair("Settling onto a floor", [end.mobility(forces=(0, -1)) for end in ends], fall.times)
