"""The speed of studies on workers, and the memory of --frames."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster

import peanut
from harness import PROGRAM, generate

CASES = 200
CELL = ["--box=file", "--shear=1", "--quiet"]


def viscosity(seed: int) -> float | None:
    disks = peanut.packing(500, 0.6, seed=seed, periodic=True)
    peak = 0
    with subprocess.Popen(words, env=environment) as child:
        while child.poll() is None:
            if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text()):
                peak = int(found[1])
            time.sleep(0.01)
    if child.returncode != 0:
        raise RuntimeError(f"--frames ended with status {child.returncode}")
    return peak / 1024


def in_the_command() -> None:
    shape = "--count 500 --fraction 0.6 --periodic"
    Path("all.xyz").write_text(
        "".join(Path(generate(shape, "a.xyz", seed=seed)).read_text() for seed in range(CASES))
    )
    compare(
        "--frames",
        lambda: solve_frames("all.xyz", "--threads=1"),
        lambda client: solve_frames("all.xyz", f"--scheduler={client.scheduler.address}"),
    )


def memory() -> None:
    cell = generate("--count 100 --fraction 0.3 --gap 0.5 --periodic", "cell.xyz")
    for ending in ("csv", "dump", "dump.gz", "xyz", "gsd"):
        peaks = []
        for until in ("0.0099", "0.0999"):
            run = [
                *CELL,
                "--tol=1e-2",
                "--every=1e-4",
                f"--until={until}",
                "--overwrite",
                "-o",
                f"run.{ending}",
            ]
            subprocess.run([PROGRAM, "simulate", cell, *run], check=True)
            peaks.append(solve_frames(f"run.{ending}", "--tol=1e-2"))
        print(
            f"{ending}: 100 frames take {peaks[0]:.1f} MiB, and 1,000 take {peaks[1]:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    for first in (0, CASES):
        in_python(range(first, first + CASES))
    in_the_command()
    memory()
