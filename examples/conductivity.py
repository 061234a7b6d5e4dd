"""The conductivity of random composites, up to jamming."""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

count, sizes = 12 if QUICK else 300, (1, 1.4)
fractions = np.array([0.2, 0.5] if QUICK else [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.82])
packings = [peanut.packing(count, f, 1e-4, 1, radii=sizes, periodic=True) for f in fractions]
packings.append(peanut.packing(count, None, 1e-4, 1, radii=sizes, periodic=True, jammed=True))
cells = [peanut.Suspension(p.centers, p.radii, tol=1e-4, box=p.box) for p in packings]
fractions = np.array([np.pi * (p.radii**2).sum() / np.prod((p.box or ())[:2]) for p in packings])

_, (left, right) = plt.subplots(1, 2, figsize=(12, 5), layout="constrained")
for value, contrast in [(np.inf, 1), (10, 9 / 11), (0, -1)]:
    tensors = np.array([cell.conductivity(value).conductivity for cell in cells])
    (points,) = left.semilogy(fractions, tensors.trace(0, 1, 2) / 2, "o", label=f"disks of {value}")
    maxwell = (1 + contrast * fractions) / (1 - contrast * fractions)
    left.semilogy(fractions, maxwell, color=points.get_color())
left.set(xlabel="area fraction", ylabel="conductivity / that of the matrix")
left.legend(title="lines: Maxwell's formula")
few = peanut.packing(24, 0.6, seed=2, radii=sizes, periodic=True)
mixed = np.where(few.radii > 1, np.inf, 0)
peanut.Suspension(few.centers, few.radii, box=few.box).conductivity(mixed).plot(right)
save_picture("Conductivity of composites; on the right, large conductors and small insulators")
