"""Tasks on a Dask cluster. Dask is used only if it is loaded."""

import functools
import pickle
import sys
import time
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from typing import Any

SLOTS = "solves"
"""The Dask resource by which a worker runs fewer tasks at once than it has threads."""


def threads_here() -> int:
    """For a task on a Dask worker, each of whose threads stands for a core. Elsewhere 0."""
    try:
        state = sys.modules["distributed"].get_worker().state
    except (KeyError, ValueError):
        return 0
    return max(1, int(state.nthreads // max(1, state.total_resources.get(SLOTS, state.nthreads))))


@functools.lru_cache(maxsize=2)
def _fetched(key: str) -> bytes:
    pickled: bytes = sys.modules["distributed"].get_client().get_metadata(key)
    return pickled


def _run_on_worker(key: str, task: object) -> Any:
    # Each task unpacks its own copy, so none sees what another has changed.
    return pickle.loads(_fetched(key))(task)


class _RunWhenLoaded:
    def __init__(self, key: str, task: object) -> None:
        self._arguments = key, task

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_on_worker, self._arguments


class Cluster:
    """The scheduler sees only bytes and `pickle.loads`, so it needs no module of ours."""

    def __init__(self, client: Any, options: dict[str, Any]) -> None:
        self._client, self._options = client, options
        self._workers: list[dict[str, Any]] = []
        self._asked = -float("inf")
        self._has_slots = False
        self._call: object = None
        self._anchor: Any = None

    @classmethod
    def behind(cls, executor: Any) -> "Cluster | None":
        """Of a client, or of the executor that it gives."""
        if "distributed" not in sys.modules:
            return None
        if isinstance(executor, sys.modules["distributed"].Client):
            return cls(executor, {})
        if isinstance(executor, sys.modules["distributed.cfexecutor"].ClientExecutor):
            return cls(executor._client, executor._kwargs)
        return None

    def workers(self) -> list[dict[str, Any]]:
        if time.monotonic() > self._asked + 2:
            try:
                identity = self._client.sync(self._client.scheduler.identity)
            except (OSError, AttributeError) as error:
                raise BrokenExecutor("the Dask client has no scheduler") from error
            self._workers, self._asked = list(identity["workers"].values()), time.monotonic()
        return self._workers

    def has_slots(self) -> bool:
        """While there is no worker, as during a restart, the last ones count."""
        if workers := self.workers():
            self._has_slots = any(SLOTS in worker["resources"] for worker in workers)
        return self._has_slots

    def has_lost(self, error: object) -> bool:
        """Whether Dask gave a task up because its workers died."""
        return isinstance(error, sys.modules["distributed"].KilledWorker)

    def submit(self, call: Callable[[Any], Any], task: object) -> Future[Any]:
        options = {"resources": {SLOTS: 1} if self.has_slots() else None, **self._options}
        executor = self._client.get_executor(**options | {"pure": False})
        pickled = pickle.dumps(_RunWhenLoaded(self._stored(call), task))
        future: Future[Any] = executor.submit(
            pickle.loads, pickled, key=f"peanut-{uuid.uuid4().hex}"
        )
        return future

    def release(self) -> None:
        self._call = self._anchor = None

    def _stored(self, call: object) -> str:
        """Leaves the function with the scheduler, where each worker fetches it once.

        As data that tasks depend on, it would be lost with a worker, and draw them all to one.
        """
        if call is not self._call:
            pickled = sys.modules["distributed.protocol.pickle"].dumps(call)
            # Metadata goes with the task of its name, and that with this client.
            self._anchor = self._client.submit(int, key=f"function-{uuid.uuid4().hex}")
            try:
                self._client.set_metadata(self._anchor.key, pickled)
            except (OSError, AttributeError) as error:
                raise BrokenExecutor("the Dask client has no scheduler") from error
            self._call = call
        key: str = self._anchor.key
        return key
