"""Tracer particles carried through fixed disks, by SciPy's integrator on the solved flow."""

import numpy as np
from _common import QUICK, save_picture
from scipy.integrate import solve_ivp

import peanut

disks = peanut.cluster(5 if QUICK else 14, gap=1.2, seed=4)
centers = disks.centers - disks.centers.mean(axis=0)
reach = np.abs(centers).max() + 3
box = (2 * reach, 2 * reach)
posts = peanut.Suspension(centers, box=box, origin=(-reach, -reach))
solution = posts.resistance(mean_velocity=(1, 0))
ax = solution.plot(color="load")
times = np.linspace(0, 2 * reach, 200)
for height in np.linspace(-0.95, 0.95, 3 if QUICK else 30) * reach:
    path = solve_ivp(
        lambda _, place: solution.flow_at(place).velocity,
        (0, times[-1]),
        [-reach, height],
        t_eval=times,
        rtol=1e-6,
    ).y
    ax.plot(*path, color="0.3", linewidth=0.7)
    ax.plot(*path[:, -1], "o", color="crimson", markersize=3)
ax.set_xlim(-reach, 2.5 * reach)
save_picture("Tracers that started on the left edge")
