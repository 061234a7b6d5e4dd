"""A rigid aggregate settles onto a floor, and tips over as it lands."""

from _common import QUICK, save_pair

import peanut

shape = peanut.cluster(5 if QUICK else 24, gap=0.01, seed=3).centers
start = peanut.Suspension(shape - [0, shape[:, 1].min() - 9], tol=1e-4, wall=0, rigid=0)
fall = start.simulate(1 if QUICK else 400, 400, forces=(0, -1), contact_gap=0.05)
ends = [peanut.Suspension(centers, wall=0, rigid=0) for centers in fall.centers]
save_pair("A settling aggregate", [end.mobility(forces=(0, -1)) for end in ends], fall.times)
