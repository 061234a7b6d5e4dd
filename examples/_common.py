"""Run an example as `python NAME.py [FOLDER] [--quick]`. It leaves NAME.png or NAME.gif there."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib.pyplot as plt

import peanut

QUICK = "--quick" in sys.argv


def target(suffix: str) -> Path:
    folder = Path(next((word for word in sys.argv[1:] if word != "--quick"), "."))
    folder.mkdir(parents=True, exist_ok=True)
    return folder / Path(sys.argv[0]).with_suffix(suffix).name


def save_picture(title: str) -> None:
    plt.suptitle(title)
    plt.savefig(target(".png"), dpi=70)


def save_animation(trajectory: peanut.Trajectory) -> None:
    trajectory.animate().save(target(".gif"), writer="pillow", dpi=60)


def save_pair(title: str, solutions: Sequence[peanut.Solution], times: Iterable[float]) -> None:
    _, panels = plt.subplots(1, 2, figsize=(13, 4.5), layout="constrained")
    for ax, solution, time in zip(panels, solutions, times, strict=True):
        solution.plot(ax=ax).set_title(f"time {time:g}")
    save_picture(title)
