"""The worker that the command starts for --scheduler. It relays tasks to a Dask cluster.

There the compiled program solves them. Tasks and rows pass unchanged; cli/frame_task.hpp describes
them. Standard input is a socket to the command, and carries the answers too.
"""

import importlib
import json
import logging
import os
import re
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import _core
from ._case import cause_of
from ._dask import threads_here
from ._engines import Engine

ATTEMPTS = 3
IDLE_SECONDS = 5


class _Solver:
    """A process of the compiled program. It outlives a task, since a second one starts faster."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self.process = subprocess.Popen(
            [Path(__file__).with_name("peanut"), "--serve-frames", str(threads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def solve(self, task: bytes) -> bytes:
        """Without a line end if the process has gone."""
        assert self.process.stdin and self.process.stdout
        with suppress(BrokenPipeError):
            self.process.stdin.write(task)
            self.process.stdin.flush()
        return self.process.stdout.readline()

    def close(self) -> int:
        with suppress(BrokenPipeError), self.process:
            pass
        return self.process.wait()


_idle: dict[_Solver, threading.Timer] = {}


def _retire(solver: _Solver) -> None:
    if _idle.pop(solver, None):
        solver.close()


def _take_solver(threads: int) -> _Solver:
    for solver in list(_idle):
        if solver.threads == threads and (timer := _idle.pop(solver, None)):
            timer.cancel()
            return solver
    return _Solver(threads)


def solve_frame(task: bytes) -> bytes:
    for _ in range(ATTEMPTS):
        solver = _take_solver(threads_here())
        row = solver.solve(task)
        if row.endswith(b"\n"):
            timer = _idle[solver] = threading.Timer(IDLE_SECONDS, _retire, [solver])
            timer.daemon = True
            timer.start()
            return row
        status = solver.close()
    raise _core.Error(f"its process ended {ATTEMPTS} times, last with status {status}")


def _send(line: bytes) -> None:
    while line:
        line = line[os.write(0, line) :]


def _tell(*message: object) -> None:
    _send(json.dumps(message).encode() + b"\n")


def _tasks() -> Iterator[tuple[int, bytes]]:
    while True:
        _tell("next")
        heading = sys.stdin.buffer.readline()
        if not heading:
            return
        frame, size = map(int, heading.split())
        yield frame, heading + sys.stdin.buffer.read(size)


def _end_with_the_command() -> None:
    hangup = select.poll()
    hangup.register(0, select.POLLHUP)
    hangup.poll()
    os._exit(0)


def _is_address(text: str) -> bool:
    return not os.path.isfile(text) and re.fullmatch(r"\w+://.*|[^/]*:\d+", text) is not None


def _await_scheduler_file(path: str) -> None:
    """A batch script often starts the scheduler and the command together."""
    dask = importlib.import_module("dask")
    seconds = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    deadline = time.monotonic() + seconds
    if not os.path.exists(path):
        _tell("chat", f"Waiting up to {seconds:g} s for the scheduler file {path}.")
    while True:
        with suppress(OSError, ValueError, KeyError, TypeError):
            if json.loads(Path(path).read_bytes())["address"]:
                return
        if time.monotonic() > deadline:
            fault = (
                "is no scheduler file that can be read"
                if os.path.exists(path)
                else f"no such file has appeared in {seconds:g} s"
            )
            raise _core.InputError(
                f"--scheduler {path}: {fault}. Give the file of dask scheduler --scheduler-file, "
                "or an address such as tcp://HOST:PORT"
            )
        time.sleep(0.05)


def _connect(address: str) -> Any:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise _core.InputError(
            '--scheduler needs Dask. Run pip install "dask[distributed]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    where = {"address" if _is_address(address) else "scheduler_file": address}
    if "scheduler_file" in where:
        _await_scheduler_file(address)
    try:
        return distributed.Client(**where, timeout=10, set_as_default=False)
    except Exception as error:
        raise _core.InputError(f"--scheduler {address}: cannot connect: {error}") from None


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    try:
        engine = Engine(_connect(sys.argv[1]))
        if engine.slots() == 0:
            _tell("chat", "The cluster has no workers yet; waiting for them.")
        for frame, row in engine.completed(solve_frame, _tasks(), least_ahead=4):
            if isinstance(row, BaseException):
                _tell("row", frame, {"converged": 0, "cause": cause_of(row)})
            else:
                _send(row)
    except Exception as error:
        with suppress(OSError):
            _tell("refused" if isinstance(error, _core.InputError) else "failed", str(error))
    os._exit(0)
