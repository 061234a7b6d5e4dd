"""The paper's solve as a yardstick: Stokes calls of FMM2D on its sources and targets."""

import ctypes
import math
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

CALLS = 47
SOURCES_PER_DISK = 60
TARGETS_PER_DISK = 72
TOLERANCE = 1e-9


def rings(centers: NDArray[np.float64], count: int, radius: float) -> NDArray[np.float64]:
    angles = 2 * np.pi * np.arange(count) / count
    ring = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.ascontiguousarray((centers[:, None, :] + ring).reshape(-1, 2))


def time_one_call(library: Path, centers: NDArray[np.float64]) -> float:
    """Seconds for one call of stfmm2d. Its velocities are checked against a direct sum."""
    sources = rings(centers, SOURCES_PER_DISK, 1 - math.log(1e12) / SOURCES_PER_DISK)
    targets = rings(centers, TARGETS_PER_DISK, 1.0)
    forces = np.random.default_rng(1).standard_normal(sources.shape)
    velocities = np.zeros_like(targets)
    unused = np.zeros(4 * len(targets))
    status = np.zeros(1, np.int32)

    def integer(value: int) -> NDArray[np.int32]:
        return np.array([value], np.int32)

    arguments: list[NDArray[np.generic]] = [
        *(integer(1), np.array([TOLERANCE]), integer(len(sources)), sources),
        *(integer(1), forces, integer(0), unused, unused),  # Stokeslets, no stresslets
        *(integer(0), unused, unused, unused),  # nothing at the sources
        *(integer(len(targets)), targets, integer(1), velocities, unused, unused, status),
    ]
    stokes = ctypes.CDLL(str(library)).stfmm2d_
    start = time.perf_counter()
    stokes(*(array.ctypes.data_as(ctypes.c_void_p) for array in arguments))
    seconds = time.perf_counter() - start

    arms = targets[0] - sources
    squared = (arms**2).sum(axis=1, keepdims=True)
    along = (arms * forces).sum(axis=1, keepdims=True)
    direct = (-np.log(squared) / 2 * forces + arms * along / squared).sum(axis=0)
    # Versions of the library differ in the Stokeslet's constant factor.
    scales = (1 / 2, 1 / (4 * np.pi))
    if status[0] != 0 or not any(np.allclose(velocities[0], s * direct, 1e-6) for s in scales):
        raise RuntimeError(f"{library} gave a wrong velocity, so its time means nothing")
    return seconds
