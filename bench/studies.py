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
    cell = peanut.Suspension(disks.centers, box=disks.box, threads=1)
    return cell.mobility(shear=1).effective_viscosity


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(name: str, loop: Callable[[], object], spread: Callable[[Client], object]) -> None:
    """The workers have started, and have run nothing, when the clock starts."""

    def on_workers(count: int) -> float:
        cluster = LocalCluster(
            n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        )
        with cluster, Client(cluster) as client:
            return seconds(partial(spread, client))

    # Each is timed twice, in mirrored order, since a machine's speed drifts.
    ways = [partial(seconds, loop), partial(on_workers, 1), partial(on_workers, 2)]
    times = [way() for way in ways + ways[::-1]]
    plain, one, two = ((times[k] + times[-1 - k]) / 2 for k in range(3))
    print(
        f"{name}: a loop {plain:.1f} s; one worker {one / plain:.2f} times as long; "
        f"two {one / two:.2f} times as fast as one",
        flush=True,
    )


def in_python(seeds: range) -> None:
    compare(
        f"a study, {seeds}",
        lambda: [viscosity(seed) for seed in seeds],
        lambda client: peanut.study(
            viscosity, seeds=seeds, executor=client, path="a.cases", overwrite=True
        ),
    )


def solve_frames(source: str, *flags: str) -> float:
    """The peak memory in MiB. It is polled, since a child's final count includes its parent's."""
    words = [str(PROGRAM), "mobility", source, *CELL, "--frames=all", "--summary=s.csv"]
    environment = os.environ | {"PEANUT_PYTHON": sys.executable}
    peak = 0
    with subprocess.Popen([*words, "--overwrite", *flags], env=environment) as child:
        while child.poll() is None:
            if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text()):
                peak = int(found[1])
            time.sleep(0.05)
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
