"""Times work within one Python process, and prints the seconds. Any release's package serves."""

import sys
import time
from collections.abc import Callable

import numpy as np

import peanut


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def small_cell(seed: int) -> float:
    """Building and solving 12 unequal disks in a cell, after the first time."""
    cell = peanut.packing(12, 0.6, seed=seed, radii=[1, 1.4], periodic=True)

    def work() -> None:
        peanut.Suspension(cell.centers, cell.radii, box=cell.box).mobility(shear=1)

    work()
    return float(np.median([seconds(work) for _ in range(15)]))


def loads(count: int) -> float:
    """Building the headline's suspension, and solving it for several sets of torques."""
    centers = peanut.packing(10000, 0.65, seed=1).centers
    torques = 1 + np.random.default_rng(1).standard_normal((count, len(centers)))
    return seconds(lambda: peanut.Suspension(centers).mobility(torques=torques))


if __name__ == "__main__":
    print({"small_cell": small_cell, "loads": loads}[sys.argv[1]](int(sys.argv[2])))
