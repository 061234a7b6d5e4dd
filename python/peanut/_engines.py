"""Tasks on a `concurrent.futures` executor or a Dask cluster. Dask is used only if it is loaded."""

import queue
import sys
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, TypeVar

from . import _core
from ._arguments import wrong

Key = TypeVar("Key")
Task = TypeVar("Task")
Result = TypeVar("Result")

SLOTS = "solves"
"""The Dask resource by which a worker runs fewer tasks at once than it has threads."""


def threads_here() -> int:
    """For a task on a Dask worker, each of whose threads stands for a core. Elsewhere 0."""
    try:
        state = sys.modules["distributed"].get_worker().state
    except (KeyError, ValueError):
        return 0
    return max(1, int(state.nthreads // max(1, state.total_resources.get(SLOTS, state.nthreads))))


class Engine:
    """Without an executor, it runs the tasks in turn."""

    def __init__(self, executor: Any) -> None:
        self._client: Any = None
        self._executor: Executor | None = executor
        self._workers: dict[str, Any] = {}
        self._asked = -float("inf")
        if "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client):
            self._client = executor
        elif executor is not None and not callable(getattr(executor, "submit", None)):
            raise wrong("executor", "a concurrent.futures executor or a Dask client", executor)
        self._local_slots: int = getattr(executor, "_max_workers", 0)

    @property
    def threads(self) -> int:
        """For each task of a local pool. Otherwise 0, which leaves it to the worker."""
        return max(1, _core.usable_threads() // self._local_slots) if self._local_slots else 0

    def slots(self) -> int:
        """How many tasks can run at once, as far as is known."""
        return self._local_slots or sum(worker["nthreads"] for worker in self._dask_workers())

    def _dask_workers(self) -> list[dict[str, Any]]:
        if self._client is not None and time.monotonic() > self._asked + 2:
            try:
                identity = self._client.sync(self._client.scheduler.identity)
            except (OSError, AttributeError) as error:
                raise BrokenExecutor("the Dask client has no scheduler") from error
            self._workers, self._asked = identity["workers"], time.monotonic()
        return list(self._workers.values())

    def _submit(self, call: Callable[[Task], Result], task: Task) -> Future[Result]:
        executor: Any = self._executor
        if self._client is not None:
            limited = any(SLOTS in worker["resources"] for worker in self._dask_workers())
            executor = self._client.get_executor(
                pure=False, resources={SLOTS: 1} if limited else None
            )
        future: Future[Result] = executor.submit(call, task)
        return future

    def completed(
        self, call: Callable[[Task], Result], tasks: Iterable[tuple[Key, Task]], least_ahead: int
    ) -> Generator[tuple[Key, Result | BaseException], None, None]:
        """Each task's result or exception, as soon as it is there. Tasks are taken as needed."""
        if self._executor is None:
            for key, task in tasks:
                try:
                    result: Result | BaseException = call(task)
                except Exception as error:
                    result = error
                yield key, result
            return
        pending: dict[Future[Result], Key] = {}
        done: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()

        def take() -> tuple[Key, Result | BaseException]:
            future = done.get()
            error = (
                BrokenExecutor("a task was cancelled") if future.cancelled() else future.exception()
            )
            if isinstance(error, BrokenExecutor):
                raise error
            return pending.pop(future), future.result() if error is None else error

        try:
            for key, task in tasks:
                future = self._submit(call, task)
                pending[future] = key
                future.add_done_callback(done.put)
                while not done.empty() or len(pending) >= max(least_ahead, 3 * self.slots()):
                    yield take()
            while pending:
                yield take()
        except BrokenExecutor as error:
            why = str(error).rstrip(".")
            raise _core.Error(
                f"the executor has stopped ({why}). Repeat the call to go on"
            ) from error
        finally:
            for future in pending:
                future.cancel()
