"""In a pressure-driven channel, contacts make disks drift from the walls to the middle."""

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
bottom.plot(run.times, np.average(np.abs(run.centers[..., 1]), axis=1, weights=disks.radii**2))
bottom.set(xlabel="distance travelled", ylabel="mean distance from the middle")
save_picture("Migration in a channel")
