"""Permeability against area fraction: a study of random packings, beside square arrays."""

from concurrent.futures import ProcessPoolExecutor
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture, target

import peanut

# Drag over viscosity and mean velocity: Sangani and Acrivos, Int. J. Multiphase Flow 8 (1982).
fractions = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7])
drags = np.array([15.56, 24.83, 51.53, 102.90, 217.89, 532.55, 1763, 1.352e4])


def permeability(count: int, fraction: float, seed: int) -> dict[str, float]:
    disks = peanut.packing(count, fraction, seed=seed, periodic=True)
    return {
        "k": np.trace(peanut.Suspension(disks.centers, box=disks.box, tol=1e-4).permeability()) / 2
    }


if __name__ == "__main__":
    grid: dict[str, Any] = {"count": [12 if QUICK else 30], "fraction": fractions}
    with ProcessPoolExecutor(2) as pool:
        cases = peanut.study(
            permeability, grid, 2 if QUICK else 12, executor=pool, path=target(".cases")
        )
    means = cases.means()
    # One disk in a periodic square is a square array, wherever it lies.
    square = np.array([permeability(1, fraction, 0)["k"] for fraction in fractions])

    _, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
    left.semilogy(fractions, square, label="Peanut, square")
    left.semilogy(fractions, np.pi / fractions / drags, "o", label="Sangani and Acrivos, square")
    left.errorbar(fractions, means["k"], means["k_error"], fmt="s", label="Peanut, random")
    left.set(xlabel="area fraction", ylabel="permeability / radius²")
    left.legend()
    right.errorbar(fractions, means["k"] / square, means["k_error"] / square, fmt="sC2", capsize=4)
    right.set(xlabel="area fraction", ylabel="random over square, with its standard error")
    save_picture("Flow through fixed disks")
