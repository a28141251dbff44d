"""Times two worker processes against two threads, and measures the tasks: `cluster.py INSTANCE`.

It needs the package `tupik` installed.
"""

import multiprocessing
import pickle
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

import tupik


class Measured(ProcessPoolExecutor):
    """Notes each task's round trip in seconds, and its bytes out and back."""

    def __init__(self) -> None:
        super().__init__(2, mp_context=multiprocessing.get_context("spawn"))
        self.trips: list[tuple[float, int]] = []

    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Future[Any]:
        """The second argument is the task, without the instance."""
        start, sent = time.perf_counter(), len(pickle.dumps(arguments[1]))
        future = super().submit(function, *arguments, **keywords)
        future.add_done_callback(
            lambda done: self.trips.append((time.perf_counter() - start, sent + len(pickle.dumps(done.result()))))
        )
        return future


def main() -> None:
    """Prints both runs."""
    instance = tupik.read(sys.argv[1])
    threaded = tupik.solve(instance=instance, threads=2)
    with Measured() as executor:
        before = time.process_time()
        spread = tupik.solve(instance=instance, executor=executor)
        driver = time.process_time() - before
    for name, result in (("two threads", threaded), ("two processes", spread)):
        print(f"{name}: {result.status} {result.objective}, {result.nodes} nodes, {result.seconds:.1f} s")
    tasks = len(executor.trips)
    seconds, size = (sum(column) / tasks for column in zip(*executor.trips, strict=True))
    print(
        f"{tasks} tasks, each {seconds:.3f} s, {size:.0f} bytes and {driver / tasks * 1e3:.2f} ms of the driver's time"
    )


if __name__ == "__main__":
    main()
