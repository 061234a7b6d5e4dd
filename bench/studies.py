"""The speed of studies on workers, and the memory of --frames."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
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


def compare(name: str, seeds: range, work: Callable[[range, Client | None], object]) -> None:
    """A plain loop, one worker and two take turns on each fifth, since a machine's speed drifts."""
    totals = [0.0, 0.0, 0.0]
    with ExitStack() as stack:
        clients = [None]
        for count in (1, 2):
            cluster = LocalCluster(
                n_workers=count,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
            )
            clients.append(stack.enter_context(Client(stack.enter_context(cluster))))
        for first in range(0, CASES, CASES // 5):
            for way, client in enumerate(clients):
                start = time.perf_counter()
                work(seeds[first : first + CASES // 5], client)
                totals[way] += time.perf_counter() - start
    plain, one, two = totals
    print(
        f"{name}, {seeds}: a loop {plain:.1f} s; one worker {one / plain:.2f} times as long; "
        f"two {one / two:.2f} times as fast as one",
        flush=True,
    )


def in_python(seeds: range, client: Client | None) -> object:
    if client is None:
        return [viscosity(seed) for seed in seeds]
    return peanut.study(viscosity, seeds=seeds, executor=client, path="a.cases", overwrite=True)


def solve_frames(source: str, frames: str, *flags: str) -> float:
    """The peak memory in MiB. It is polled, since a child's final count includes its parent's."""
    words = [str(PROGRAM), "mobility", source, *CELL, f"--frames={frames}", "--summary=s.csv"]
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


def in_the_command(frames: range, client: Client | None) -> object:
    where = "--threads=1" if client is None else f"--scheduler={client.scheduler.address}"
    return solve_frames("all.xyz", f"{frames.start}:{frames.stop}", where)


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
            peaks.append(solve_frames(f"run.{ending}", "all", "--tol=1e-2"))
        print(
            f"{ending}: 100 frames take {peaks[0]:.1f} MiB, and 1,000 take {peaks[1]:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    for first in (0, CASES):
        compare("a study", range(first, first + CASES), in_python)
    shape = "--count 500 --fraction 0.6 --periodic"
    cells = (Path(generate(shape, "a.xyz", seed=seed)).read_text() for seed in range(CASES))
    Path("all.xyz").write_text("".join(cells))
    compare("--frames", range(CASES), in_the_command)
    memory()
