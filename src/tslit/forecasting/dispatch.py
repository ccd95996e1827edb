"""Share the series of a panel among workers, keep what they finish, and find any series that kills one."""

import math
import pickle
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from tslit.core.errors import InputError
from tslit.forecasting.chunk import Model, Outcomes, forecast_chunk
from tslit.forecasting.panel import Panel
from tslit.forecasting.pools import NoWorkersError, Pool, Task

_LARGEST_CHUNK = 100  # enough to hide the cost of sending one, and few enough to keep the bar moving
_MOST_DEATHS = 10  # before any success; each costs seconds, and by then the model is the likely cause

_DIED = (
    "The worker process died while it had this series alone. The model may have crashed or run out of memory."
)
_ALL_DIED = f"Not tried, since {_MOST_DEATHS} series each killed their worker before any was finished."
_NO_WORKERS = "Not finished, since the cluster lost all its workers and did not replace them."


class Dispatcher:
    """One run. ``advance`` is told how many more series are finished."""

    def __init__(
        self, panel: Panel, model: Model, h: int, level: float, pool: Pool, advance: Callable[[int], Any]
    ) -> None:
        self.panel, self.h, self.level, self.pool, self.advance = panel, h, level, pool, advance
        self.work = (
            partial(_forecast_remotely, _pickled(model)) if pool.remote else partial(forecast_chunk, model)
        )
        self.finished: dict[range, Outcomes] = {}
        self.deaths = 0

    def run(self) -> list[Outcomes]:
        """The outcomes of all the series, in order."""
        count = len(self.panel)
        # Several chunks a worker, so that none is left with all the slow series.
        size = min(_LARGEST_CHUNK, math.ceil(count / (8 * self.pool.workers)))
        queue = deque(range(first, min(first + size, count)) for first in range(0, count, size))
        try:
            while queue and not self._hopeless:
                self._recover(self._attempt(queue), queue)
            self._fail_the_rest(_ALL_DIED)
        except NoWorkersError:
            self._fail_the_rest(_NO_WORKERS)
        return [self.finished.pop(series) for series in sorted(self.finished, key=min)]

    @property
    def _hopeless(self) -> bool:
        return self.deaths == len(self.finished) == _MOST_DEATHS

    def _attempt(self, queue: deque[range]) -> list[range]:
        """Keep what is finished, and return what was lost."""
        lost = []
        for series, outcomes in self.pool.run(queue, self._task):
            if outcomes is None:
                lost.append(series)
            else:
                self._keep(series, outcomes)
        return lost

    def _recover(self, lost: list[range], queue: deque[range]) -> None:
        """A death takes bystanders with it, so a series is blamed only if it dies with nothing else running."""
        if any(len(series) > 1 for series in lost):
            queue.extendleft(range(i, i + 1) for series in lost for i in series)
            return
        for series in lost:
            if not self._hopeless and self._attempt(deque([series])):
                self.deaths += 1
                self._fail(series, _DIED)

    def _task(self, series: range) -> Task:
        return partial(self.work, self.panel[series], self.h, self.level)

    def _keep(self, series: range, outcomes: Outcomes) -> None:
        self.finished[series] = outcomes
        self.advance(len(series))

    def _fail(self, series: range, reason: str) -> None:
        def refuse(*_: Any, **__: Any) -> NoReturn:
            raise InputError(reason)

        self._keep(series, forecast_chunk(refuse, self.panel[series], self.h, self.level))

    def _fail_the_rest(self, reason: str) -> None:
        done = sorted(self.finished, key=min)
        starts, stops = [0, *(each.stop for each in done)], [*(each.start for each in done), len(self.panel)]
        for series in filter(None, map(range, starts, stops)):
            self._fail(series, reason)


def _pickled(model: Model) -> bytes:
    """Pickled here and opened inside the task, since a pool that fails at either may hang."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(model))
    except Exception as error:
        raise InputError(
            f"model cannot be sent to other processes ({error}), perhaps because it holds an open file or a "
            "lock. Create that inside it, or stay in this process, with n_jobs=1 and no cluster."
        ) from error


def _forecast_remotely(pickled: bytes, chunk: Panel, h: int, level: float) -> Outcomes | None:
    try:
        model = pickle.loads(pickled)
    except Exception as error:
        raise InputError(
            f"model cannot be opened in another process ({type(error).__name__}: {error}). Install what it "
            "imports on every worker, or stay in this process, with n_jobs=1 and no cluster."
        ) from None
    try:
        return forecast_chunk(model, chunk, h, level)
    except SystemExit:  # the model meant to end its worker, and the pool would end the caller instead
        return None
