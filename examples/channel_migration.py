"""In a pressure-driven channel, disks gather in the middle and in layers along the walls."""

import matplotlib.pyplot as plt
import numpy as np
from _common import QUICK, save_picture

import peanut

channel = (12 if QUICK else 24, -8, 8)
disks = peanut.packing(fraction=0.45, min_gap=0.05, seed=1, radii=(0.7, 1), channel=channel)
start = peanut.Suspension(disks.centers, disks.radii, tol=1e-3, channel=channel)
run = start.simulate(1 if QUICK else 400, 4, mean_velocity=(1, 0), contact_gap=0.05)

_, (top, bottom) = plt.subplots(2, figsize=(9, 7.5), layout="constrained")
end = peanut.Suspension(run.centers[-1], disks.radii, channel=channel)
end.mobility(mean_velocity=(1, 0)).plot(ax=top)
heights = np.linspace(-8, 8, 161)
late = run.centers[len(run.times) // 2 :]
for label, centers in [("at the start", run.centers[:1]), ("mean of the second half", late)]:
    chords = 2 * np.sqrt(
        np.maximum(disks.radii**2 - (centers[..., 1] - heights[:, None, None]) ** 2, 0)
    )
    bottom.plot(heights, chords.sum(-1).mean(-1) / channel[0], label=label)
bottom.set(xlabel="y", ylabel="area fraction")
bottom.legend()
save_picture("Migration in a channel")
