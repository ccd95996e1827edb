"""The places where tasks can run. Each goes on after the death of a worker, and says which tasks it lost."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, Protocol
from uuid import uuid4

Task = Callable[[], Any]

_RESTART_SECONDS = 30  # the least that a cluster without workers is given to replace them


class NoWorkersError(Exception):
    """A cluster has lost every worker, and has not replaced them."""


class Pool(Protocol):
    @property
    def workers(self) -> int: ...

    @property
    def remote(self) -> bool:
        """Whether tasks are pickled."""

    def run(self, queue: deque[range], task: Callable[[range], Task]) -> Iterator[tuple[range, Any]]:
        """Take ranges of series from the queue, and give each with its result, or with None if that was lost.

        After a loss it takes no more from the queue.
        """


def active_pool(n_jobs: int) -> Pool:
    """The pool that ``n_jobs`` and any ``joblib.parallel_config`` stand for."""
    from joblib import effective_n_jobs
    from joblib.parallel import get_active_backend

    backend, workers = get_active_backend()[0], max(1, effective_n_jobs(n_jobs))
    kinds = {kind.__name__ for kind in type(backend).__mro__}
    if "DaskDistributedBackend" in kinds:
        return DaskPool(backend, workers)
    options: dict[str, Any] = {"n_jobs": n_jobs, "batch_size": 1, "max_nbytes": None}
    if "MultiprocessingBackend" in kinds:  # its pool waits for ever for a dead worker
        options |= {"backend": "loky", "return_as": "generator_unordered"}
    elif backend.supports_return_generator:
        options["return_as"] = "generator_unordered"
    return JoblibPool(options, workers, workers > 1 and not getattr(backend, "uses_threads", False))


@dataclass(frozen=True)
class JoblibPool:
    """This process, its threads or other processes. One dead process ends every task that was under way."""

    options: dict[str, Any]
    workers: int
    remote: bool

    def run(self, queue: deque[range], task: Callable[[range], Task]) -> Iterator[tuple[range, Any]]:
        from joblib import Parallel, delayed

        under_way: set[range] = set()

        def calls() -> Iterator[Any]:
            while queue:
                under_way.add(series := queue.popleft())
                yield delayed(_labelled)(series, task(series))

        try:
            for series, result in Parallel(**self.options)(calls()):
                under_way.remove(series)
                yield series, result
        except BrokenExecutor:
            yield from ((series, None) for series in sorted(under_way, key=min))


def _labelled(series: range, task: Task) -> tuple[range, Any]:
    return series, task()


@dataclass(frozen=True)
class DaskPool:
    """The cluster behind joblib's Dask backend. That backend never hears of a task that killed its worker."""

    backend: Any
    workers: int
    remote: bool = True

    def run(self, queue: deque[range], task: Callable[[range], Task]) -> Iterator[tuple[range, Any]]:
        under_way: dict[Any, range] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        lost = False
        try:
            while under_way or (queue and not lost):
                room = 2 * max(self.workers, sum(self.backend.client.nthreads().values()))
                while queue and not lost and len(under_way) < room:
                    future = self._submit(task(queue[0]))
                    under_way[future] = queue.popleft()
                    future.add_done_callback(finished.put)
                future = self._next(finished)
                result = self._result(future)
                lost |= result is None
                self._forget(future)
                yield under_way.pop(future), result
        finally:
            for future in under_way:
                self._forget(future)

    def _submit(self, task: Task) -> Any:
        key = f"forecast_many-{uuid4().hex}"
        return self.backend.client.submit(_once, task, f"{key}-began", key=key, **self.backend.submit_kwargs)

    def _next(self, finished: SimpleQueue[Any]) -> Any:
        patience, last_seen = self.backend.wait_for_workers_timeout, time.monotonic()
        while True:
            try:
                return finished.get(timeout=1)
            except Empty:
                if self.backend.client.nthreads():
                    last_seen = time.monotonic()
                elif patience and time.monotonic() - last_seen > max(patience, _RESTART_SECONDS):
                    raise NoWorkersError from None

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result(timeout=_RESTART_SECONDS)
        except (KilledWorker, TimeoutError):  # the second if the worker died just after it had finished
            return None

    def _forget(self, future: Any) -> None:
        from distributed import Event

        if self.backend.client.status == "running":
            future.cancel()
            Event(f"{future.key}-began", self.backend.client).clear()


def _once(task: Task, name: str) -> Any:
    """Dask hands a dead worker's task to others, and would let it kill several before it gave up."""
    from distributed import Event

    began = Event(name)
    if began.is_set():
        return None
    began.set()
    return task()
