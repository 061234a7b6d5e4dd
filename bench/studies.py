"""The speed of studies on workers, and the memory of --frames."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster

import peanut
from harness import PROGRAM, generate

CASES = 200
CELL = ["--box=file", "--shear=1", "--quiet"]


def timed_case(seed: int) -> dict[str, float | None]:
    start = time.perf_counter()
    disks = peanut.packing(500, 0.6, seed=seed, periodic=True)
    solution = peanut.Suspension(disks.centers, box=disks.box, threads=1).mobility(shear=1)
    return {"viscosity": solution.effective_viscosity, "seconds": time.perf_counter() - start}


def compare(name: str, work: Callable[[Client | None], float | None]) -> None:
    """`work` may return the seconds within its cases, whose share does not drift with speed."""
    taken, shares = [], []
    for count in (0, 1, 2):
        with ExitStack() as stack:
            client = None
            if count > 0:
                cluster = LocalCluster(
                    n_workers=count,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                )
                client = stack.enter_context(Client(stack.enter_context(cluster)))
            start = time.perf_counter()
            within = work(client)
            taken.append(time.perf_counter() - start)
            if within:
                shares.append(f"; {count} busy for {within / count / taken[-1]:.1%}")
    plain, one, two = taken
    print(
        f"{name}: a loop {plain:.1f} s; one worker {one / plain:.2f} times as long; "
        f"two {one / two:.2f} times as fast as one{''.join(shares)}",
        flush=True,
    )


def in_python(seeds: range, client: Client | None) -> float | None:
    if client is None:
        for seed in seeds:
            timed_case(seed)
        return None
    table = peanut.study(timed_case, seeds=seeds, executor=client, path="a.cases", overwrite=True)
    return float(table["seconds"].sum())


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


def in_the_command(client: Client | None) -> None:
    solve_frames(
        "all.xyz", "--threads=1" if client is None else f"--scheduler={client.scheduler.address}"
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
        compare(f"a study from seed {first}", partial(in_python, range(first, first + CASES)))
    shape = "--count 500 --fraction 0.6 --periodic"
    cells = (Path(generate(shape, "a.xyz", seed=seed)).read_text() for seed in range(CASES))
    Path("all.xyz").write_text("".join(cells))
    compare("--frames", in_the_command)
    memory()
