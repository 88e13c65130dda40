"""Where tasks run: in this process, or on local cores."""

import gc
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache
from multiprocessing import current_process, parent_process, resource_tracker
from typing import Any, TypeVar

from sptdb.errors import SptdbError, option
from sptdb.limits import MAX_JOBS, whole_number
from sptdb.without_pandas import NoPandas

T = TypeVar("T")
_IDLE_SECONDS = 10  # after which the spare worker ends


@dataclass(frozen=True, slots=True)
class Runner:
    """Runs tasks through `submit`, at most `ahead` of the one awaited, so memory stays flat."""

    submit: Callable[[Any], Any] | None = None
    ahead: int = 0

    def map(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        if self.submit is None:
            yield from (task() for task in tasks)
            return
        pending: deque[Any] = deque()
        for task in tasks:
            pending.append(self.submit(task))
            if len(pending) > self.ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def runner(jobs: int | None) -> AbstractContextManager[Runner]:
    from loky import cpu_count

    # One process writes the files, and more than a few workers only wait for it.
    jobs = min(cpu_count(), 4) if jobs is None else whole_number(option("jobs"), jobs, 1, MAX_JOBS)
    # A worker of multiprocessing's Pool may start no process.
    return nullcontext(Runner()) if jobs == 1 or current_process().daemon else _local(jobs)


def can_be_sent(value: object) -> bool:
    """Whether a worker can be given it. An open file stays in this process."""
    import cloudpickle

    try:
        with open(os.devnull, "wb") as nowhere:
            cloudpickle.dump(value, nowhere)
    except Exception:  # each library raises its own
        return False
    return True


def apart(task: Callable[[], T]) -> T:
    """Run a task that may crash its process, which then raises BrokenExecutor here."""
    if parent_process():  # this is a worker already, and may be forbidden to start another
        return task()
    try:
        result: T = _spare().submit(task).result()
    except BrokenExecutor:
        _spare.cache_clear()
        raise
    return result


@cache
def _spare() -> Any:
    """Not loky's reusable executor, of which a process has one: that is the caller's."""
    from loky import ProcessPoolExecutor

    quiet = {"PYTHONFAULTHANDLER": ""}
    return ProcessPoolExecutor(
        1, timeout=_IDLE_SECONDS, initializer=_serve, initargs=(os.getpid(),), env=quiet
    )


def _serve(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and never outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    sys.meta_path.insert(0, NoPandas())
    gc.set_threshold(50_000)  # rows are many small tuples, with no cycles to find
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _local(jobs: int) -> Iterator[Runner]:
    # Unlike multiprocessing, loky does not run the caller's script again in each worker.
    import pyarrow as pa
    from loky import ProcessPoolExecutor

    if os.name != "nt":
        resource_tracker.ensure_running()  # started later, it would undo the mask below
    lean = {
        "OPENBLAS_NUM_THREADS": "1",
        "OMP_NUM_THREADS": "1",
        "ARROW_DEFAULT_MEMORY_POOL": "system",
    }
    pool = ProcessPoolExecutor(jobs, initializer=_serve, initargs=(os.getpid(),), env=lean)

    def submit(task: Any) -> Any:
        if os.name == "nt":
            return pool.submit(task)
        # Workers start here and inherit the mask, so that Ctrl-C cannot catch one half-started.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return pool.submit(task)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    # Arrow's own allocator keeps what is freed, here as in the workers.
    allocator = pa.default_memory_pool()
    pa.set_memory_pool(pa.system_memory_pool())
    try:
        yield Runner(submit, 4 * jobs)
    except BrokenExecutor as error:
        raise SptdbError(
            "a worker process crashed or was killed, perhaps for lack of memory: "
            f"try again, with fewer {option('jobs')}"
        ) from error
    finally:
        pa.set_memory_pool(allocator)
        pool.shutdown(kill_workers=True)
