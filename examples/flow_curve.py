"""Viscosity in steady shear against area fraction, with and without friction.

The published jamming fractions are for the same two sizes, from codes with lubrication and contacts
alone. Their particles are a layer of spheres, so fluid can leave a pore across the plane. Here it
must pass the gaps, and the viscosity rises much sooner. Only the fractions compare.
"""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

count, strain = (8, 0.2) if QUICK else (48, 3.0)
fractions = [0.4, 0.5] if QUICK else [0.4, 0.5, 0.6, 0.65, 0.7, 0.73, 0.76, 0.78]
# Friction, and where it jams: arXiv:2404.02316, and R. Pandare's LF-DEM_analysis notebooks.
JAMMING = {0.0: 0.84, 0.5: 0.79}


def viscosity(fraction: float, friction: float) -> float:
    """The mean after the first third of the run, or NaN if the cell jams."""
    disks = peanut.packing(count, fraction, min_gap=0.01, seed=1, radii=(1, 1.4), periodic=True)
    cell = peanut.Suspension(disks.centers, disks.radii, tol=1e-3, box=disks.box)
    try:
        run = cell.simulate(strain, 0.05, shear=1, contact_gap=0.01, friction=friction)
    except peanut.CollisionError:
        return np.nan
    return float(run.effective_viscosity[len(run) // 3 :].mean())


for friction, jamming in JAMMING.items():
    values = np.array([viscosity(fraction, friction) for fraction in fractions])
    (line,) = plt.semilogy(fractions, values, "o-", label=f"friction {friction}")
    plt.axvline(jamming, color=line.get_color(), linestyle="--")
    for fraction in np.compress(np.isnan(values), fractions):
        plt.plot(
            fraction, 0.97, "^", color=line.get_color(), transform=plt.gca().get_xaxis_transform()
        )
plt.plot([], [], "k--", label="published jamming")
plt.plot([], [], "k^", label="this cell jammed")
plt.gca().set(xlabel="area fraction", ylabel="viscosity / the fluid's")
plt.legend()
save_picture(f"{count} disks of two sizes, sheared to a strain of {strain:g}")
