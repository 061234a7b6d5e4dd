"""A rod of four disks tumbles in shear. One static solve gives the shape factor of its orbit."""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

rod = peanut.Suspension(peanut.line(4, gap=1e-3).centers, rigid=0)
sheared = rod.mobility(shear=1)
assert sheared.bodies is not None
factor = 1 + 2 * sheared.bodies.angular_velocities[0]
aspect = np.sqrt((1 + factor) / (1 - factor))
period = 2 * np.pi * (aspect + 1 / aspect)
run = rod.simulate(period / 20 if QUICK else period, period / 40, shear=1)

_, (left, right) = plt.subplots(1, 2, figsize=(12, 4.5), layout="constrained")
peanut.Suspension(run.centers[len(run.times) // 5], rigid=0).mobility(shear=1).plot(
    flow="pressure", ax=left
)
phase = np.linspace(0, 2 * np.pi, 200)
jeffery = -np.unwrap(np.arctan2(np.sin(phase) / aspect, np.cos(phase)))
right.plot(phase * period / (2 * np.pi), jeffery, label=f"Jeffery, aspect ratio {aspect:.3f}")
right.plot(run.times, run.angles[:, 0], "o", label="Peanut")
right.set(xlabel="strain", ylabel="angle")
right.legend()
save_picture("A rod in shear")
