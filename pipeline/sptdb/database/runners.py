"""Where shards run: in this process, on local cores, or on a Dask cluster."""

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
from multiprocessing import resource_tracker
from typing import Any, TypeVar

from sptdb.database.without_pandas import NoPandas
from sptdb.errors import BadInput, SptdbError, option, quoted
from sptdb.limits import MAX_CONNECT_SECONDS, MAX_JOBS, MAX_WORKER_SECONDS, whole_number
from sptdb.version import VERSION

T = TypeVar("T")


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


def runner(jobs: int | None, scheduler: str | None = None) -> AbstractContextManager[Runner]:
    from loky import cpu_count

    # One process writes the files, and more than a few workers only wait for it.
    jobs = min(cpu_count(), 4) if jobs is None else whole_number(option("jobs"), jobs, 1, MAX_JOBS)
    if scheduler is not None:
        return _cluster(scheduler)
    return nullcontext(Runner()) if jobs == 1 else _local(jobs)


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
    lean = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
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
        yield Runner(submit, jobs + 1)
    except BrokenExecutor as error:
        raise SptdbError(
            f"a worker process was killed; try again, with fewer {option('jobs')}"
        ) from error
    finally:
        pa.set_memory_pool(allocator)
        pool.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[Runner]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import FutureCancelledError
    except ImportError as error:
        raise BadInput(
            f"{option('scheduler')} needs Dask: in a clone, pip install '.[cluster]'"
        ) from error

    def installed_version() -> str:  # local, so that it travels by value
        from importlib.metadata import distributions

        return next((d.version for d in distributions(name="sptdb")), "none")

    where = f"the Dask scheduler at {quoted(address)}"
    try:
        client = Client(address, timeout=MAX_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach {where}: start one with `dask scheduler`") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=MAX_WORKER_SECONDS)
        except TimeoutError as error:
            raise BadInput(f"{where} has no workers: start some with `dask worker`") from error
        for worker, version in client.run(installed_version).items():
            if version != VERSION:
                raise BadInput(f"install sptdb {VERSION} on the worker {worker}; it has {version}")
        threads = sum(client.nthreads().values())
        try:
            yield Runner(lambda task: client.submit(task, pure=False), min(2 * threads, 64))
        except (KilledWorker, FutureCancelledError) as error:
            raise SptdbError(f"lost {where} or its workers; run the build again") from error
