"""What a process needs while it fits many series: one thread a fit, a list of warnings, and turns to compile."""

import io
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any

from tslit.core import jit


class _ProcessSettings:
    """Settings that belong to a whole process. The first thread in makes them, and the last one out undoes them."""

    def __init__(self) -> None:
        self.lock, self.users, self.settings = threading.Lock(), 0, ExitStack()
        self.thread = threading.local()

    @contextmanager
    def enter(self) -> Iterator[list[str]]:
        """Gives the list to which this thread's warnings go."""
        with self.lock:
            if self.users == 0:
                self._prepare()
            self.users += 1
        outer, self.thread.recorded = getattr(self.thread, "recorded", None), []
        try:
            yield self.thread.recorded
        finally:
            self.thread.recorded = outer
            with self.lock:
                self.users -= 1
                if self.users == 0:
                    self.settings.close()

    def _prepare(self) -> None:
        from threadpoolctl import threadpool_limits

        # SciPy has a BLAS of its own, which can be limited only once it is loaded.
        import_module("scipy.linalg")
        self.settings.enter_context(threadpool_limits(1))
        self.settings.enter_context(jit.compile_in_turn())
        self.settings.enter_context(warnings.catch_warnings())
        # The caller's filters do not reach other processes, so none may count.
        warnings.simplefilter("always")
        show = warnings.showwarning

        def record(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if (recorded := getattr(self.thread, "recorded", None)) is None:
                show(message, category, *place, **more)
            elif not issubclass(category, ResourceWarning):  # the collector's, about any earlier object
                recorded.append(f"{category.__name__}: {message}")

        warnings.showwarning = record


worker_settings = _ProcessSettings().enter


@contextmanager
def standard_streams() -> Iterator[None]:
    """A program without a console has None for these, and both tqdm and joblib write to them regardless."""
    with ExitStack() as stack:
        if sys.stdout is None:
            stack.enter_context(redirect_stdout(io.StringIO()))
        if sys.stderr is None:
            stack.enter_context(redirect_stderr(io.StringIO()))
        yield
