"""Effective viscosity of random periodic packings, with the standard error of the mean."""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

count, seeds = (12, 2) if QUICK else (200, 8)


def viscosity(fraction: float, seed: int) -> float | None:
    disks = peanut.packing(count, fraction, seed=seed, periodic=True)
    return (
        peanut.Suspension(disks.centers, box=disks.box, tol=1e-3)
        .mobility(shear=1)
        .effective_viscosity
    )


fractions = np.linspace(0.05, 0.65, 7)
values = np.array([[viscosity(f, seed) for seed in range(seeds)] for f in fractions], dtype=float)
errors = values.std(axis=1, ddof=1) / np.sqrt(seeds)
plt.errorbar(fractions, values.mean(axis=1), errors, fmt="o", capsize=4, label="Peanut")
plt.semilogy(fractions, 1 + 2 * fractions, label="Einstein: 1 + 2φ")
plt.gca().set(xlabel="area fraction φ", ylabel="viscosity / the fluid's")
plt.legend()
save_picture(f"{seeds} packings of {count} disks at each fraction")
