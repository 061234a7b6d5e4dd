"""Permeability of square and random arrays of unit disks."""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

# Drag over viscosity and mean velocity: Sangani and Acrivos, Int. J. Multiphase Flow 8 (1982).
fractions = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7])
drags = np.array([15.56, 24.83, 51.53, 102.90, 217.89, 532.55, 1763, 1.352e4])


def permeability(disks: peanut.Disks) -> float:
    tensor = peanut.Suspension(disks.centers, box=disks.box, tol=1e-4).permeability()
    return float(np.trace(tensor)) / 2


for count, style, label in [(1, "-", "square"), (12 if QUICK else 200, "s", "random")]:
    # One disk in a periodic square is a square array, wherever it lies.
    values = [permeability(peanut.packing(count, f, seed=1, periodic=True)) for f in fractions]
    plt.semilogy(fractions, values, style, label=f"Peanut, {label}")
plt.semilogy(fractions, np.pi / fractions / drags, "o", label="Sangani and Acrivos, square")
plt.gca().set(xlabel="area fraction", ylabel="permeability / radius²")
plt.legend()
save_picture("Flow through fixed disks")
