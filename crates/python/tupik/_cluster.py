"""Carrying tasks to the workers of any `concurrent.futures.Executor`.

An executor does not let us choose a worker. So a task names its search by a key, and a worker that
lacks that search says so. The task then goes out again with its parcel, and since every worker has
one task at a time, the one that has just answered is the one that is free to take it.
"""

import hashlib
import logging
import os
import threading
import uuid
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, TimeoutError
from typing import Any, NamedTuple

from tupik import _native

# How long the driver waits for a result before it looks whether it should stop.
POLL_SECONDS = 0.05
# A task that fails this often ends the solve.
ATTEMPTS = 4
# A process keeps the tables of so many searches.
KEPT_SEARCHES = 2


class Parcel(NamedTuple):
    """All that a worker needs before it can run the tasks of one search."""

    #: The packed instance.
    instance: bytes
    #: The message that says how it is searched.
    subject: bytes
    #: The solve's keywords.
    settings: dict[str, Any]


_log = logging.getLogger("tupik")
_workers: dict[str, _native.Worker] = {}
_workers_lock = threading.Lock()


def work(key: str, task: bytes, parcel: Parcel | None, _unique: str) -> bytes | None:
    """Runs a task on a worker. Returns its result, or None if the parcel is needed."""
    with _workers_lock:
        if key not in _workers and parcel is not None:
            _workers[key] = _native.Worker(_native.Instance(parcel.instance), parcel.subject, parcel.settings)
            for old in list(_workers)[:-KEPT_SEARCHES]:
                del _workers[old]
        worker = _workers.get(key)
    return None if worker is None else worker.run(task)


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
        self.instance, self.settings = instance, settings
        #: The parcel of the search under way, and the key by which its tasks name it.
        self.parcel: Parcel | None = None
        self.key = ""
        #: What ended the solve, set by the native half.
        self.failure: BaseException | None = None

    def begin(self, reduced: _native.Instance | None, subject: bytes) -> None:
        """Turns to the next search, which is of the solve's own instance unless a reduced one is given."""
        packed = (self.instance if reduced is None else reduced).pack()
        self.parcel = Parcel(packed, subject, self.settings)
        options = f"{self.settings['bound']} {self.settings['top']}".encode()
        self.key = hashlib.sha256(packed + subject + options).hexdigest()

    def send(self, task: bytes) -> "Delivery":
        """Submits a task."""
        return Delivery(self, task)


class Delivery:
    """One task, until its result has arrived."""

    def __init__(self, dispatcher: Dispatcher, task: bytes) -> None:
        self.dispatcher, self.task, self.failures = dispatcher, task, 0
        self.future = self.submit(None)

    def submit(self, parcel: Parcel | None) -> Future[bytes | None]:
        """Submits the task. The last argument keeps Dask from answering with an earlier call's result."""
        return self.dispatcher.executor.submit(work, self.dispatcher.key, self.task, parcel, uuid.uuid4().hex)

    def wait(self) -> bytes | None:
        """The result, or None if it has not come yet."""
        try:
            result = self.future.result(POLL_SECONDS)
        except (Exception, CancelledError) as error:
            if isinstance(error, TimeoutError) and not (self.future.done() and self.future.exception() is error):
                return None
            self.failures += 1
            if self.failures == ATTEMPTS or isinstance(error, BrokenExecutor | _native.InputError):
                raise
            _log.warning("a task failed, and is sent again: %r", error)
            self.future = self.submit(None)
            return None
        if result is None:
            self.future = self.submit(self.dispatcher.parcel)
        return result

    def cancel(self) -> None:
        """Gives the task up. Its prefixes stay in the frontier."""
        self.future.cancel()
