"""Pushers that start in random directions in a periodic cell."""

import numpy as np
from _common import QUICK, save_animation

import peanut

disks = peanut.packing(30, 0.25, min_gap=0.1, seed=1, periodic=True)
angles = np.random.default_rng(1).uniform(0, 2 * np.pi, len(disks))
swarm = peanut.Suspension(disks.centers, tol=1e-3, box=disks.box)
save_animation(
    swarm.simulate(0.5 if QUICK else 15, 0.5, b1=1, b2=-1, angle=angles, contact_gap=0.02)
)
