"""Two sizes in a periodic cell under shear."""

from _common import QUICK, save_animation

import peanut

disks = peanut.packing(
    10 if QUICK else 60, 0.6, min_gap=0.01, seed=1, radii=(1, 1.4), periodic=True
)
cell = peanut.Suspension(disks.centers, disks.radii, tol=1e-3, box=disks.box)
trajectory = cell.simulate(0.1 if QUICK else 2, 0.05, shear=1, contact_gap=0.01)
print("effective viscosity over time:", trajectory.effective_viscosity.round(2))
save_animation(trajectory)
