"""Stokes flow around many nearly touching rigid disks in two dimensions.

>>> disks = peanut.packing(1000, fraction=0.65, seed=1)
>>> solution = peanut.Suspension(disks.centers).mobility(torques=1.0)
>>> solution.plot()
"""

from ._core import CollisionError, Error, GapError, InputError, TooLargeError
from ._core import version as __version__
from ._disks import Disks, cluster, hexagon, line, packing
from ._files import inspect, read
from ._forcing import Forcing
from ._solution import Flow, Solution, ToleranceWarning
from ._suspension import Expert, Suspension
from ._trajectory import Trajectory

__all__ = [
    "CollisionError",
    "Disks",
    "Error",
    "Expert",
    "Flow",
    "Forcing",
    "GapError",
    "InputError",
    "Solution",
    "Suspension",
    "ToleranceWarning",
    "TooLargeError",
    "Trajectory",
    "__version__",
    "cluster",
    "hexagon",
    "inspect",
    "line",
    "packing",
    "read",
]
