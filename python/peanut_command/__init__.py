"""Starts the compiled `peanut` program, without the time that importing NumPy takes."""

import os
import signal
import sys
from importlib.util import find_spec


def main() -> None:
    package = find_spec("peanut")
    if package is None or package.origin is None:
        sys.exit("peanut: the package is not installed")
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # The program calls back for --scheduler.
    os.environ["PEANUT_PYTHON"] = sys.executable
    os.execv(os.path.join(os.path.dirname(package.origin), "peanut"), ["peanut", *sys.argv[1:]])
