"""Running shards on a Dask cluster, whose workers may die, join late or have other versions."""

import asyncio
import gc
import logging
import pickle
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pkgutil import resolve_name
from types import SimpleNamespace
from typing import Any

from sptdb.errors import BadInput, SptdbError, option, quoted
from sptdb.limits import MAX_CONNECT_SECONDS, MAX_WORKER_SECONDS
from sptdb.version import VERSION
from sptdb.workers import Runner

_POLL_SECONDS = 0.5
Versions = dict[str, str]


def _versions() -> Versions:
    return {"Python": "{}.{}".format(*sys.version_info), "sptdb": VERSION}


def _compare(worker: str, found: Versions, wanted: Versions) -> None:
    for name, version in wanted.items():
        if found[name] != version:
            raise BadInput(
                f"install {name} {version} on the worker {worker} and restart it; "
                f"it has {found[name]}"
            )


def _run(wanted: Versions, task: bytes) -> Any:
    """On a worker. Other releases call this by name, so keep its name and arguments."""
    from distributed import get_worker

    _compare(get_worker().address, _versions(), wanted)
    return pickle.loads(task)()


@dataclass(frozen=True, slots=True)
class _Sealed:
    """A task that runs when it is unpickled, if the worker has our versions.

    Dask sees only bytes, so a worker that cannot load the task reports that and lives on.
    """

    task: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (_versions(), self.task)


@dataclass(frozen=True, slots=True)
class _Cluster:
    client: Any
    name: str

    def submit(self, task: Callable[[], Any]) -> SimpleNamespace:
        import cloudpickle

        sealed = pickle.dumps(_Sealed(cloudpickle.dumps(task)))
        with self._contact():
            future = self.client.submit(pickle.loads, sealed, pure=False)
        return SimpleNamespace(result=lambda: self._result(future))

    def await_threads(self) -> int:
        """How many threads the workers have, once there is a worker."""
        if threads := self._threads():
            return threads
        deadline = time.monotonic() + MAX_WORKER_SECONDS
        # Python shows the same words only once, and the time makes each outage's differ.
        warnings.warn(
            f"{self.name} has no workers at {time.strftime('%X')}: "
            f"waiting up to {MAX_WORKER_SECONDS} s for one",
            stacklevel=1,
        )
        while time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
            if threads := self._threads():
                return threads
        raise BadInput(
            f"{self.name} has had no workers for {MAX_WORKER_SECONDS} s: "
            "start some with `dask worker`, then run the same command"
        )

    def check_workers(self) -> None:
        """Ask first by Dask's own message, which any Python answers."""
        with self._contact():
            workers = self.client.get_versions(packages=["sptdb"])["workers"]
        for worker, answer in workers.items():
            packages = answer["packages"]
            python = ".".join(packages["python"].split(".")[:2])
            found = {"Python": python, "sptdb": packages["sptdb"] or "none"}
            if python == _versions()["Python"] and packages["sptdb"] not in (None, VERSION):
                # Dask gives the version as installed, which an editable install outgrows.
                with self._contact():
                    running = self.client.run(resolve_name, "sptdb:__version__", workers=[worker])
                found["sptdb"] = running[worker]
            _compare(worker, found, _versions())

    def _threads(self) -> int:
        with self._contact():
            return sum(self.client.nthreads(callback_timeout=MAX_WORKER_SECONDS).values())

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        # A timeout on `future.result` would also cut short the transfer of a large shard.
        with self._contact():
            fetching = self.client.gather(future, asynchronous=True)
            fetched = asyncio.run_coroutine_threadsafe(fetching, self.client.loop.asyncio_loop)
        try:
            while not wait([fetched], _POLL_SECONDS).done:
                self.await_threads()
            return fetched.result()
        except KilledWorker as error:
            raise SptdbError(
                f"workers of {self.name} kept crashing on one shard, "
                f"last {error.last_worker.address}: see its log, and whether it has enough memory"
            ) from error
        except (ImportError, OSError, CancelledError) as error:
            if future.status != "error":
                raise self._lost() from error
            self.check_workers()
            raise SptdbError(f"a worker of {self.name} failed: {error}") from error

    @contextmanager
    def _contact(self) -> Iterator[None]:
        if self.client.status != "running":
            raise self._lost()
        try:
            yield
        except Exception as error:
            # A client that has just lost its scheduler raises errors of many kinds.
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise self._lost() from error
            raise

    def _lost(self) -> SptdbError:
        return SptdbError(f"lost {self.name}: start it again, then run the same command")


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    try:
        from distributed import Client
    except ImportError as error:
        raise BadInput(
            f"{option('scheduler')} needs Dask: in a clone, pip install '.[cluster]'"
        ) from error

    name = f"the Dask scheduler at {quoted(address)}"
    gc.collect()  # Dask deadlocks if a failed build's client is collected while this one starts
    try:
        with warnings.catch_warnings(record=True) as mismatches:
            client = Client(address, timeout=MAX_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach {name}: start one with `dask scheduler`") from error
    try:
        cluster = _Cluster(client, name)
        threads = cluster.await_threads()
        cluster.check_workers()
        for mismatch in mismatches:  # held back, since a refusal says it more plainly
            warnings.warn(mismatch.message, stacklevel=1)
        yield Runner(cluster.submit, min(2 * threads, 64))
    finally:
        _close(client)


def _close(client: Any) -> None:
    """Quietly: Dask logs a traceback for each thing that it was still waiting for."""
    before = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        with suppress(OSError):  # a scheduler that is gone cannot say goodbye
            client.close(timeout=MAX_CONNECT_SECONDS)
    finally:
        logging.disable(before)
