import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = ROOT / os.environ.get("PEANUT_BUILD", "build") / "peanut"
REFERENCE = ROOT / "tests" / "reference"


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
    path = {"PYTHONPATH": str(PROGRAM.parent / "python")}
    subprocess.run([sys.executable, *arguments], check=True, env=os.environ | path)


def shell(line):
    path = {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", line], check=True, env=os.environ | path)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
