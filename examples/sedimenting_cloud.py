"""A cloud falls under gravity and turns itself inside out."""

from _common import QUICK, save_animation

import peanut

cloud = peanut.Suspension(
    peanut.packing(40, 0.3, min_gap=0.2, seed=1).centers, tol=1e-3, reference_length=15
)
save_animation(cloud.simulate(1 if QUICK else 40, 1, forces=(0, -1), contact_gap=0.01))
