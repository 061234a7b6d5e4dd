import csv
import io
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = ROOT / os.environ.get("PEANUT_BUILD", "build") / "peanut"
REFERENCE = ROOT / "tests" / "reference"
# As the installed command sets it up.
WITH_PYTHON = os.environ | {
    "PYTHONPATH": str(PROGRAM.parent / "python"),
    "PEANUT_PYTHON": sys.executable,
}


def table(source):
    text = source.read_text() if isinstance(source, Path) else source
    return np.atleast_1d(np.genfromtxt(io.StringIO(text), delimiter=",", names=True))


def run(*arguments, status=0, **options):
    result = subprocess.run(
        [PROGRAM, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    assert result.returncode == status, result.stderr
    return result


def python(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, env=WITH_PYTHON)


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def saved_cases(path):
    return max(0, Path(path).read_text().count("\n") - 2) if Path(path).exists() else 0


def write_packings(path, count):
    """Frames that take long enough for a test to step in."""
    shape = ["generate", "packing", "--count=150", "--fraction=0.6"]
    Path(path).write_text("".join(run(*shape, f"--seed={seed}").stdout for seed in range(count)))


def wait_until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def shell(line):
    path = {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", line], check=True, env=os.environ | path)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
