"""Tasks in turn, on a `concurrent.futures` executor, or on a Dask cluster."""

import queue
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing
from typing import Any, TypeVar

from . import _core
from ._arguments import wrong
from ._dask import Cluster

Key = TypeVar("Key")
Task = TypeVar("Task")
Result = TypeVar("Result")


class Engine:
    """Without an executor, it runs the tasks in turn."""

    def __init__(self, executor: Any) -> None:
        self._cluster = Cluster.behind(executor)
        self._executor: Any = self._cluster or executor
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise wrong("executor", "a concurrent.futures executor or a Dask client", executor)
        self._local_slots: int = getattr(executor, "_max_workers", 0)

    @property
    def threads(self) -> int:
        """For each task of a local pool. Otherwise 0, which leaves it to the worker."""
        return max(1, _core.usable_threads() // self._local_slots) if self._local_slots else 0

    def slots(self) -> int:
        """How many tasks can run at once, as far as is known."""
        if self._cluster is None:
            return self._local_slots
        return sum(worker["nthreads"] for worker in self._cluster.workers())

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

        def ahead() -> int:
            # Dask queues no task that needs a resource, so all that are sent share a worker's fate.
            is_queued = self._cluster is None or not self._cluster.has_slots()
            return max(least_ahead if is_queued else 1, 3 * self.slots())

        try:
            yield from self._with_retries(call, tasks, ahead)
        except BrokenExecutor as error:
            why = str(error).rstrip(".")
            raise _core.Error(
                f"the executor has stopped ({why}). Repeat the call to go on"
            ) from error
        finally:
            if self._cluster is not None:
                self._cluster.release()

    def _with_retries(
        self,
        call: Callable[[Task], Result],
        tasks: Iterable[tuple[Key, Task]],
        ahead: Callable[[], int],
    ) -> Iterator[tuple[Key, Result | BaseException]]:
        """Dask blames every task of a worker that dies. Those run again, in ever less company."""
        cluster = self._cluster
        rounds = [ahead]
        if cluster is not None:
            rounds += [lambda: len(cluster.workers()), lambda: 1]
        for most in rounds:
            blamed: list[tuple[Key, Task, Result | BaseException]] = []
            is_alone = most is not ahead and most() <= 1
            with closing(self._run(call, tasks, (lambda: 1) if is_alone else most)) as results:
                for key, task, result in results:
                    if cluster is not None and cluster.has_lost(result):
                        blamed.append((key, task, result))
                    else:
                        yield key, result
            if is_alone or len(blamed) <= 1:
                break
            tasks = [(key, task) for key, task, _ in blamed]
        yield from ((key, result) for key, _, result in blamed)

    def _run(
        self,
        call: Callable[[Task], Result],
        tasks: Iterable[tuple[Key, Task]],
        most_pending: Callable[[], int],
    ) -> Generator[tuple[Key, Task, Result | BaseException], None, None]:
        pending: dict[Future[Result], tuple[Key, Task]] = {}
        done: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()

        def take() -> tuple[Key, Task, Result | BaseException]:
            future = done.get()
            error = (
                BrokenExecutor("a task was cancelled") if future.cancelled() else future.exception()
            )
            if isinstance(error, BrokenExecutor):
                raise error
            return *pending.pop(future), future.result() if error is None else error

        try:
            for key, task in tasks:
                future = self._executor.submit(call, task)
                pending[future] = key, task
                future.add_done_callback(done.put)
                while not done.empty() or len(pending) >= max(1, most_pending()):
                    yield take()
            while pending:
                yield take()
        finally:
            for future in pending:
                future.cancel()
