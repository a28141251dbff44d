"""Carrying tasks to the workers of any `concurrent.futures.Executor`.

An executor does not let us choose a worker. So a task names its instance by a key, and a worker that
lacks the instance says so. The task then goes out again with the instance, and since every worker has
one task at a time, the one that has just answered is the one that is free to take it.
"""

import hashlib
import logging
import os
import threading
import uuid
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, TimeoutError
from typing import Any

from tupik import _native

# How long the driver waits for a report before it looks whether it should stop.
POLL_SECONDS = 0.05
# A task that fails this often ends the solve.
ATTEMPTS = 4
# A worker keeps the instances of so many solves.
KEPT_STATIONS = 2

Parcel = tuple[bytes, dict[str, Any]]

_log = logging.getLogger("tupik")
_stations: dict[str, _native.Station] = {}
_stations_lock = threading.Lock()


def _unpack(parcel: Parcel) -> _native.Station:
    packed, settings = parcel
    return _native.Station(_native.Instance(packed), settings)


def work(key: str, task: object, parcel: Parcel | None, _unique: str) -> object:
    """Runs on a worker. Returns the report, or None if the instance is needed."""
    with _stations_lock:
        if key not in _stations and parcel is not None:
            _stations[key] = _unpack(parcel)
            for old in list(_stations)[:-KEPT_STATIONS]:
                del _stations[old]
        station = _stations.get(key)
    return station and station.run(task)


def _as_executor(executor: Any) -> Any:
    """A Dask client stands for its executor."""
    return executor.get_executor() if hasattr(executor, "get_executor") else executor


def count_workers(executor: Executor) -> int:
    """How many tasks it runs at once, as far as it tells."""
    client = getattr(_as_executor(executor), "_client", None)
    threads = sum(client.nthreads().values()) if client is not None else None
    count = threads or getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return count or os.cpu_count() or 1


class Dispatcher:
    """The driver's side. The native half calls it from one thread for each task under way."""

    def __init__(self, executor: Executor, instance: _native.Instance, settings: dict[str, Any]) -> None:
        self.executor: Executor = _as_executor(executor)
        self.parcel: Parcel = (instance.pack(), settings)
        self.key = hashlib.sha256(self.parcel[0] + f"{settings['bound']} {settings['top']}".encode()).hexdigest()
        #: What ended the solve, set by the native half.
        self.failure: BaseException | None = None

    def send(self, task: object) -> "Delivery":
        """Submits a task."""
        return Delivery(self, task)


class Delivery:
    """One task, until its report has arrived."""

    def __init__(self, dispatcher: Dispatcher, task: object) -> None:
        self.dispatcher, self.task, self.failures = dispatcher, task, 0
        self.future = self.submit(None)

    def submit(self, parcel: Parcel | None) -> Future[object]:
        """The last argument keeps Dask from answering with an earlier call's result."""
        return self.dispatcher.executor.submit(work, self.dispatcher.key, self.task, parcel, uuid.uuid4().hex)

    def wait(self) -> object:
        """The report, or None if it has not come yet."""
        try:
            report = self.future.result(POLL_SECONDS)
        except (Exception, CancelledError) as error:
            if isinstance(error, TimeoutError) and not (self.future.done() and self.future.exception() is error):
                return None
            self.failures += 1
            if self.failures == ATTEMPTS or isinstance(error, BrokenExecutor | _native.InputError):
                raise
            _log.warning("a task failed, and is sent again: %r", error)
            self.future = self.submit(None)
            return None
        if report is None:
            self.future = self.submit(self.dispatcher.parcel)
        return report

    def cancel(self) -> None:
        """Gives the task up. Its prefixes stay in the frontier."""
        self.future.cancel()
