"""Tasks on threads, which all stop when one fails or the caller is interrupted."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from functools import partial
from numbers import Integral
from typing import TypeVar

from joblib import effective_n_jobs, parallel_config  # type: ignore[import]
from sklearn import get_config, set_config

from . import progress

Result = TypeVar("Result")

# On some platforms, a wait with no timeout blocks signals.
SECONDS_BETWEEN_LOOKS = 0.1

_cancellations: ContextVar[tuple[threading.Event, ...]] = ContextVar("cancellations", default=())
_within_task: ContextVar[bool] = ContextVar("within_task", default=False)


def checkpoint() -> None:
    """Raise if this thread's work is no longer wanted. Kernels call it every few milliseconds."""
    if any(event.is_set() for event in _cancellations.get()):
        raise CancelledError
    progress.refresh()


def interruptibly(work: Callable[[], Result]) -> Result:
    """For a long call into a library that releases the GIL. If interrupted, it ends on its own."""
    pool = ThreadPoolExecutor(1, thread_name_prefix="skanalogous")
    future = pool.submit(work)
    pool.shutdown(wait=False)
    while wait([future], timeout=SECONDS_BETWEEN_LOOKS).not_done:
        checkpoint()
    return future.result()


def count_threads(n_jobs: int | None) -> int:
    """Read `n_jobs` as scikit-learn does: -1 is all cores, and None is joblib's setting, or one."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs={n_jobs!r} is not a number of threads. Use None, 2, or -1.")
    if n_jobs is None and _within_task.get():
        # The enclosing tasks have already been given all the threads that the user allows.
        return 1
    # Other backends would count a cluster's cores, or the processes that may be started here.
    with parallel_config(backend="threading"):
        return int(effective_n_jobs(n_jobs))


def run_tasks(
    tasks: Sequence[Callable[[], Result]], n_jobs: int | None, label: str
) -> list[Result]:
    """The tasks' results, in order. `label` names them on the progress bar."""
    n_threads = min(count_threads(n_jobs), len(tasks))
    with progress.stage(label, len(tasks)) as bar:

        def run(index: int) -> Result:
            checkpoint()
            token = _within_task.set(True)
            try:
                with progress.task(bar, index):
                    return tasks[index]()
            finally:
                _within_task.reset(token)

        if n_threads <= 1:
            return [run(index) for index in range(len(tasks))]

        cancelled = threading.Event()
        context = copy_context()
        context.run(_cancellations.set, (*_cancellations.get(), cancelled))
        # scikit-learn keeps its settings for each thread.
        configure = partial(set_config, **get_config())
        pool = ThreadPoolExecutor(
            n_threads, thread_name_prefix="skanalogous", initializer=configure
        )
        try:
            futures = [pool.submit(context.copy().run, run, i) for i in range(len(tasks))]
            waiting = set(futures)
            while waiting:
                done, waiting = wait(
                    waiting, timeout=SECONDS_BETWEEN_LOOKS, return_when=FIRST_EXCEPTION
                )
                for future in done:
                    future.result()
                checkpoint()
            return [future.result() for future in futures]
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)
