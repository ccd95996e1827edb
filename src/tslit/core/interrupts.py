"""Ctrl-C around code that cannot take it: the compiler, and machine code, which never looks for signals."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

_POLL = 0.1  # seconds; on Windows a wait without a timeout cannot be interrupted


def in_main_thread() -> bool:
    """Python delivers signals to this thread alone."""
    return threading.current_thread() is threading.main_thread()


def unwrapped(error: BaseException) -> BaseException:
    """What a signal's handler raised, if compiled code ran into it on returning and reported a SystemError."""
    while isinstance(error, SystemError) and error.__cause__:
        error = error.__cause__
    return error


@contextmanager
def deferred_interrupt() -> Iterator[Callable[[], None]]:
    """Hold back Ctrl-C until the block ends, or until it calls the function that this gives."""
    handler = signal.getsignal(signal.SIGINT)
    pending: list[tuple[int, FrameType | None]] = []

    def deliver() -> None:
        if pending and callable(handler) and in_main_thread():
            handler(*pending.pop())

    if not (callable(handler) and in_main_thread()):
        yield deliver
        return
    signal.signal(signal.SIGINT, lambda *received: pending.append(received))
    try:
        yield deliver
    finally:
        signal.signal(signal.SIGINT, handler)
        deliver()


def in_background(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function that releases the GIL in another thread, and wait where Ctrl-C can end the wait."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(function(*arguments))
        except BaseException as error:
            outcome.set_exception(error)

    # A daemon, unlike a pool's thread, does not keep an interrupted script from exiting.
    thread = threading.Thread(target=run, name="tslit kernel", daemon=True)
    try:
        thread.start()
    except RuntimeError:  # the process may have no more threads
        return function(*arguments)
    while not outcome.done():
        thread.join(_POLL)
    return outcome.result()
