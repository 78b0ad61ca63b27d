"""Runs independent tasks on all local cores, or on a Dask cluster."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from typing import TypeVar

from relfci_asp.documents import as_count
from relfci_asp.errors import InputError, located, optional_module

_Task = TypeVar("_Task")
_Value = TypeVar("_Value")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """`count` local processes (all cores by default), or the workers of the Dask scheduler at an address."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None:
            with located("workers"):
                as_count(self.count, least=1)

    def map(self, function: Callable[[_Task], _Value], tasks: Sequence[_Task]) -> Iterator[_Value]:
        """Yield each task's value in the order of the tasks, so that no result depends on the workers.

        The function travels with all that it holds, such as the text of a user's rules.
        """
        if self.scheduler is not None:
            return self._on_cluster(function, tasks)
        import loky

        count = min(self.count or loky.cpu_count(), len(tasks))
        return self._on_processes(function, tasks, count) if count > 1 else map(function, tasks)

    def _on_processes(
        self, function: Callable[[_Task], _Value], tasks: Sequence[_Task], count: int
    ) -> Iterator[_Value]:
        import loky

        executor = loky.ProcessPoolExecutor(count, initializer=_end_with_parent, env=_ONE_THREAD)
        try:
            futures = [executor.submit(function, task) for task in tasks][::-1]
            while futures:
                yield futures.pop().result()
        except BrokenExecutor:
            raise InputError(
                "a worker process was killed, perhaps for lack of memory; try fewer workers"
            ) from None
        finally:
            executor.shutdown(kill_workers=True)

    def _on_cluster(self, function: Callable[[_Task], _Value], tasks: Sequence[_Task]) -> Iterator[_Value]:
        distributed = optional_module("distributed", "cluster", "Running on a cluster")
        try:
            client = distributed.Client(self.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"scheduler: cannot connect to {self.scheduler}: {error}") from None
        with client:
            if not client.nthreads():
                print(f"Waiting for a worker to join {self.scheduler}.", file=sys.stderr)
            # The scheduler keeps the function as a task's value, so it is sent once and outlives any worker.
            shared = client.submit(_Holder(function), pure=False)
            futures = [
                client.submit(_apply, shared, _Holder(task), pure=False, priority=-at)
                for at, task in enumerate(tasks)
            ]
            futures.reverse()
            while futures:
                try:
                    yield futures.pop().result()
                except (distributed.KilledWorker, distributed.client.FutureCancelledError, OSError) as error:
                    raise InputError(f"scheduler: the cluster at {self.scheduler} failed: {error}") from None


class _Holder:
    """Keeps Dask from looking inside a value and taking its tuples for tasks."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __call__(self) -> "_Holder":
        return self


def _apply(function: _Holder, task: _Holder) -> object:
    return function.value(task.value)  # type: ignore[operator]


def _end_with_parent() -> None:
    """A worker must not outlive a run that was killed, and leaves Ctrl-C to the run."""
    import os
    import signal
    import threading
    import time

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()
