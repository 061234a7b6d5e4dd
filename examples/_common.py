"""Run an example as `python NAME.py [FOLDER] [--quick]`. It leaves NAME.png or NAME.gif there."""

import sys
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
