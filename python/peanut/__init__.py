"""Stokes flow around many nearly touching rigid disks in two dimensions.

>>> disks = peanut.packing(1000, fraction=0.65, seed=1)
>>> solution = peanut.Suspension(disks.centers).mobility(torques=1.0)
>>> solution.plot()
"""

from ._arguments import ArgumentError
from ._bodies import Bodies
from ._conduction import Conduction, PotentialField
from ._core import CollisionError, Error, GapError, InputError, TooLargeError
from ._core import version as __version__
from ._disks import Disks, cluster, hexagon, line, packing
from ._files import inspect, read
from ._forcing import Forcing
from ._result import ToleranceWarning
from ._solution import Flow, Solution
from ._solutions import Solutions
from ._study import study
from ._study_table import StudyTable
from ._suspension import Expert, Suspension
from ._trajectory import Contacts, Trajectory

__all__ = [
    "ArgumentError",
    "Bodies",
    "CollisionError",
    "Conduction",
    "Contacts",
    "Disks",
    "Error",
    "Expert",
    "Flow",
    "Forcing",
    "GapError",
    "InputError",
    "PotentialField",
    "Solution",
    "Solutions",
    "StudyTable",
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
    "study",
]

# Pickles then name the classes by their public place.
_errors = CollisionError, Error, GapError, InputError, TooLargeError
for _class in (Conduction, Solution, Solutions, StudyTable, Suspension, *_errors):
    _class.__module__ = __name__
