"""Compile recursions with numba. No other module imports it.

Whatever is not part of numba's documented interface is looked up by ``_internal``. If a version lacks it,
kernels are still compiled, and only that refinement is lost.
"""

import gc
import os
import pkgutil
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from tslit.core.digest import source_digest
from tslit.core.interrupts import deferred_interrupt, in_background, in_main_thread, unwrapped

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

_LONG_CALL = 1e9  # operations: a few tenths of a second, beside which starting a thread costs nothing
_LOCK_TIMEOUT = 120  # seconds to wait for another process's compiler before starting one's own


def _internal(name: str) -> Any:
    try:
        return pkgutil.resolve_name(f"numba.{name}")
    except (ImportError, AttributeError):
        return None


_CONFIG = _internal("core.config")
_EVENTS = _internal("core.event")
_OPTIONS = _internal("core.cpu:CPUTargetOptions")
_DISPATCHER = _internal("core.registry:CPUDispatcher")


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, and keep the machine code on disk.

    Division by zero gives an infinity or NaN, as in NumPy, so a kernel never raises.
    """
    return _compile(function)


def inner(function: Function) -> Function:
    """A kernel that is compiled only for other kernels to call, which is quicker. Python calls interpret it."""
    return _compile(function, no_cpython_wrapper=True) if _DISPATCHER else _compile(function)


def inlined(function: Function) -> Function:
    """A kernel that is pasted into its callers: the only cacheable way to take another kernel as argument."""
    return _compile(function, inline="always")


def in_place(function: Function) -> Function:
    """A kernel that allocates nothing. It does not count references, which would cost more than its arithmetic."""
    return _compile(function, _nrt=False)


def vectorized(function: Function) -> Function:
    """An ``in_place`` kernel that may sum in any order, so that the processor takes several terms at once."""
    return _compile(function, fastmath={"reassoc", "contract"}, _nrt=False, forceinline=True)


def interruptible(function: Callable[..., Result], *arguments: Any, operations: float) -> Result:
    """Call a kernel so that Ctrl-C need not wait for it, if it may take this many operations.

    After an interrupt the call runs on unseen until it returns, so it must write only to arrays of its own.
    """
    compiled: Any = function
    if operations < _LONG_CALL or not hasattr(compiled, "signatures") or not in_main_thread():
        return function(*arguments)
    if not compiled.signatures:  # here, since a process cannot exit safely while another thread compiles
        compiled.compile(tuple(map(numba.typeof, arguments)))
    return in_background(function, *arguments)


def compile_in_turn() -> AbstractContextManager[Any]:
    """Extend numba's lock on its compiler to every process that shares the cache.

    numba looks in the cache after taking the lock, so those who waited load what the first one compiled.
    """
    from filelock import FileLock

    if not (folder := _cache_folder(__name__)):
        return nullcontext()
    lock = FileLock(Path(folder, "compiler.lock"), timeout=_LOCK_TIMEOUT)

    def acquire() -> None:
        try:
            lock.acquire()
        except (OSError, NotImplementedError):  # a timeout, or a disk without locks: compiling twice is safe
            lock.timeout = 0

    def release() -> None:
        with suppress(OSError):
            lock.release()

    return _listening("numba:compiler_lock", acquire, release)


def _compile(function: Function, inline: str = "never", fastmath: Any = False, **internal: bool) -> Function:
    internal["no_cfunc_wrapper"] = True
    options = {name: value for name, value in internal.items() if hasattr(_OPTIONS, name)}
    with _caching(function.__module__) as cached:
        compiled = numba.njit(
            cache=cached, nogil=True, error_model="numpy", inline=inline, fastmath=fastmath, **options
        )(function)
    if compiled is function:  # NUMBA_DISABLE_JIT is set
        return _interpreted(function)
    if type(compiled) is _DISPATCHER:
        compiled.__class__ = _InnerKernel if options.get("no_cpython_wrapper") else _Kernel
    if hasattr(getattr(compiled, "_cache", None), "load_overload"):
        compiled._cache = _TolerantCache(compiled._cache)
    return cast(Function, compiled)


def _interpreted(function: Function) -> Function:
    """The function as plain Python, with NumPy's silent infinities and NaNs where Python's floats would raise."""

    def as_numpy(value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(as_numpy, value))
        return np.float64(value) if type(value) is float else value

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        with np.errstate(all="ignore"):
            result = function(*as_numpy(arguments), **named)
        return as_numpy(result)

    return cast(Function, call)


class _Kernel(_DISPATCHER or object):  # type: ignore[misc]
    """numba's compiled function, but one that Ctrl-C leaves with a KeyboardInterrupt."""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return _DISPATCHER.__call__(self, *arguments, **named)  # quicker than super()
        except SystemError as error:
            raise unwrapped(error) from None  # numba runs Python, and so signal handlers, to return an array

    def compile(self, signature: Any) -> Any:
        # An interrupt would be lost in one of LLVM's callbacks, or leave numba half set up, so it waits for
        # the next compiler pass. Searching the compiler's objects for garbage would take a tenth of its time.
        with deferred_interrupt() as deliver, _listening("numba:run_pass", deliver), _collection_paused():
            return super().compile(signature)


class _InnerKernel(_Kernel):
    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return _interpreted(self.py_func)(*arguments, **named)


class _TolerantCache:
    """numba's cache of one kernel. A damaged file is compiled anew, and a full disk is done without."""

    def __init__(self, stored: Any) -> None:
        self._stored = stored

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stored, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            found = self._stored.load_overload(*arguments)
        except Exception:  # unpickling a damaged file may raise anything
            found = None
            with suppress(Exception):
                self._stored.flush()
        if found is None:
            _explain_wait()
        return found

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self._stored.save_overload(*arguments)


@cache  # once a process
def _explain_wait() -> None:
    watched = hasattr(sys, "ps1") or "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty())
    if watched and not os.environ.get("TSLIT_QUIET"):
        print("tslit is compiling its recursions, which takes some seconds on first use.", file=sys.stderr)


@contextmanager
def _collection_paused() -> Iterator[None]:
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _listening(
    event: str, on_start: Callable[[], None], on_end: Callable[[], None] = lambda: None
) -> AbstractContextManager[Any]:
    if not (hasattr(_EVENTS, "Listener") and hasattr(_EVENTS, "install_listener")):
        return nullcontext()
    methods = {"on_start": lambda *_: on_start(), "on_end": lambda *_: on_end()}
    listener = type("Listener", (_EVENTS.Listener,), methods)()
    return cast(AbstractContextManager[Any], _EVENTS.install_listener(event, listener))


@contextmanager
def _caching(module: str) -> Iterator[bool]:
    """Whether there is a cache. numba reads its folder while it decorates, and offers no argument for it."""
    if not hasattr(_CONFIG, "CACHE_DIR"):
        yield bool(_cache_folder(module))
        return
    theirs, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, _cache_folder(module)
    try:
        yield bool(_CONFIG.CACHE_DIR)
    finally:
        _CONFIG.CACHE_DIR = theirs


@cache
def _cache_folder(module: str) -> str:
    """The first writable place for machine code, or "" if there is none.

    numba notices a change in a kernel's own file, but not in the kernels and constants that it imports,
    so the folder is named after the source of them all.
    """
    chosen = getattr(_CONFIG, "CACHE_DIR", None) or os.environ.get("NUMBA_CACHE_DIR")
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for parent in filter(None, (chosen, Path(__file__).parents[1] / "__pycache__", user_cache)):
        folder = Path(parent, "tslit-kernels", source_digest(module))
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return str(folder)
    return ""
