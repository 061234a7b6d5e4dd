"""The force to squeeze two disks together, down to a gap of a millionth of the radius."""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

gaps = np.logspace(-3 if QUICK else -6, 0, 7)
pairs = [peanut.Suspension([[0, 0], [2 + gap, 0]]) for gap in gaps]
forces = [pair.resistance(velocities=[[1, 0], [-1, 0]]).forces[0, 0] for pair in pairs]
xi = np.arccosh(1 + gaps / 2)
plt.loglog(gaps, 8 * np.pi / (2 * xi - np.tanh(2 * xi)), label="closed form")
plt.loglog(gaps, forces, "o", label="Peanut")
plt.gca().set(xlabel="gap / radius", ylabel="force / (viscosity speed)")
plt.legend()
save_picture("A squeezed pair")
