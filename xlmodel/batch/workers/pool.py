"""The default executor: processes on this machine, which can be stopped or killed at any moment."""

import gc
import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from itertools import count
from multiprocessing.connection import wait
from pathlib import Path
from types import ModuleType
from typing import Any

_MOST_ON_WINDOWS = 61


def usable_cores() -> int:
    """The cores that this process may use, or fewer if memory would not hold a copy of it on each."""
    if multiprocessing.current_process().daemon:  # which may start no process
        return 1
    if sys.platform != "linux":
        return min(os.cpu_count() or 1, _MOST_ON_WINDOWS)
    import resource

    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    footprint = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    return max(1, min(len(os.sched_getaffinity(0)), memory // footprint - 1))


def can_fork() -> bool:
    """A forked worker starts with the model loaded. It is safe on Linux, while no other thread is at work."""
    threads = [thread for thread in threading.enumerate() if type(thread).__name__ != "TMonitor"]  # tqdm's
    return sys.platform == "linux" and len(threads) == 1


class LocalPool(Executor):
    """A `ProcessPoolExecutor` whose calls and results travel in private files, and whose shutdown is prompt.

    The standard pool waits for ever if a worker dies halfway through a long message in its pipes.

    Unless they `need_script`, spawned workers do not run the caller's script again, so it needs no guard.
    """

    def __init__(self, workers: int, *, fork: bool, need_script: bool) -> None:
        context: Any = multiprocessing.get_context("fork" if fork else "spawn")
        self._starting = nullcontext if fork or need_script else _script_hidden
        self._folder = tempfile.mkdtemp(prefix="xlmodel-")
        self._numbers = count()
        self._stop_heard, self._stop = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(
            min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers,
            context,
            _start_worker,
            (self._stop_heard, self._folder, gc.get_threshold()),
        )

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        letter = Path(self._folder, str(next(self._numbers)))
        letter.write_bytes(pickle.dumps((function, args, kwargs)))
        answer: Future[Any] = Future()
        answer.set_running_or_notify_cancel()

        def deliver(call: Future[None]) -> None:
            try:
                call.result()
                result = pickle.loads(letter.read_bytes())
                letter.unlink()
            except BaseException as fault:
                answer.set_exception(fault)
            else:
                answer.set_result(result)

        with self._starting():  # workers start as calls come in
            self._pool.submit(_answer, letter).add_done_callback(deliver)
        return answer

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the workers now, whatever they are doing."""
        if not self._stop.closed:
            self._stop.send_bytes(b"stop")
            self._pool.shutdown()
            self._stop.close()
            self._stop_heard.close()
            shutil.rmtree(self._folder, ignore_errors=True)


@contextmanager
def _script_hidden() -> Iterator[None]:
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _answer(letter: Path) -> None:
    function, args, kwargs = pickle.loads(letter.read_bytes())
    letter.write_bytes(pickle.dumps(function(*args, **kwargs)))


def _start_worker(stop: Any, folder: str, gc_threshold: tuple[int, int, int]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    gc.freeze()  # scanning what a fork inherited would copy it
    gc.set_threshold(*gc_threshold)
    threading.Thread(target=_end_with_parent, args=(stop, folder), daemon=True).start()


def _end_with_parent(stop: Any, folder: str) -> None:
    parent: Any = multiprocessing.parent_process()
    if stop not in wait([stop, parent.sentinel]):
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)
