"""Runs the program as a whole process, and measures it from outside."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

BUILD = Path(__file__).parents[1] / "build"
PROGRAM = BUILD / "peanut"
PACKINGS = BUILD.parent / "tests" / "packings"
HEADLINE = "--count 10000 --fraction 0.65"


@dataclass
class Measured:
    seconds: float
    cpu_seconds: float
    mebibytes: float
    report: dict[str, Any]

    def __str__(self) -> str:
        verdict = "" if self.report["converged"] else ", NOT CONVERGED"
        facts = f"{self.report['iterations']} iterations, order {self.report['order']}{verdict}"
        return f"{self.seconds:.2f} s, {self.mebibytes:.0f} MiB, {facts}"


def measure(command: str, limit: float | None = None, program: Path = PROGRAM) -> Measured | None:
    """None if the run is stopped at the time limit."""
    words = [str(program), *command.split(), "--quiet", "--report=report.json"]
    start = time.perf_counter()
    child = subprocess.Popen(words if limit is None else ["timeout", str(limit), *words])
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode == 124:
        return None
    if child.returncode not in (0, 3):
        raise RuntimeError(f"peanut {command} ended with status {child.returncode}")
    report = json.loads(Path("report.json").read_text())
    return Measured(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, report)


def solve(
    arguments: str, command: str = "mobility", repeats: int = 1, program: Path = PROGRAM
) -> Measured:
    """The fastest of the repeats."""
    runs = [measure(f"{command} {arguments} -o out.csv", None, program) for _ in range(repeats)]
    return min((run for run in runs if run is not None), key=lambda run: run.seconds)


def in_process(work: str, number: int, program: Path = PROGRAM) -> float:
    """The seconds of a case of in_process.py, with the Python package beside a program."""
    words = [sys.executable, str(Path(__file__).with_name("in_process.py")), work, str(number)]
    environment = {**os.environ, "PYTHONPATH": str(program.parent / "python")}
    return float(subprocess.run(words, env=environment, check=True, stdout=subprocess.PIPE).stdout)


def generate(arguments: str, name: str = "disks.csv", kind: str = "packing", seed: int = 1) -> str:
    words = ["generate", kind, *arguments.split(), f"--seed={seed}", "--quiet", "-o", name]
    subprocess.run([PROGRAM, *words], check=True)
    return name


def load(name: str) -> NDArray[np.float64]:
    return np.loadtxt(name, delimiter=",", skiprows=1, ndmin=2)


def save(name: str, header: str, rows: NDArray[np.float64]) -> str:
    np.savetxt(name, rows, "%.17g", ",", header=header, comments="")
    return name


def with_random(name: str, columns: str) -> str:
    """A copy of the disks with three columns of standard normal values."""
    disks = load(name)
    values = np.random.default_rng(1).standard_normal((len(disks), 3))
    return save("random.csv", f"x,y,radius,{columns}", np.hstack([disks, values - values.mean(0)]))
