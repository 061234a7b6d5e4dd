"""A pusher, a neutral squirmer and a puller meet a wall."""

import matplotlib.pyplot as plt
from _common import QUICK, save_picture

import peanut

_, (top, bottom) = plt.subplots(2, figsize=(8, 7.5), layout="constrained")
swimmer = peanut.Suspension([[0, 3]], tol=1e-4, wall=0)
for name, b2 in [("pusher", -1.5), ("neutral", 0), ("puller", 1.5)]:
    run = swimmer.simulate(2 if QUICK else 60, 0.5, b1=1, b2=b2, angle=-0.4, contact_gap=0.01)
    bottom.plot(*run.centers[:, 0].T, label=name)
bottom.set(xlabel="x", ylabel="height of the centre", ylim=(0, 6))
bottom.legend()
peanut.Suspension([[0, 1.3]], wall=0).mobility(b1=1, b2=-1.5).plot(flow="speed", ax=top)
save_picture("Squirmers along a wall")
