"""A pusher and a puller swim past each other."""

import numpy as np
from _common import save_picture

import peanut

pair = peanut.Suspension([[-1.2, 0.7], [1.2, -0.7]])
pair.mobility(b1=1.0, b2=[-2.0, 2.0], angle=[0, np.pi]).plot(flow="speed")
save_picture("A pusher (left) and a puller")
