"""The progress bar of `verbose=True`, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

Value = TypeVar("Value")

WIDTH = 30
SECONDS_BETWEEN_DRAWS = 0.2


def _write(text: str) -> None:
    """The work goes on where the stream is None, as under pythonw, closed, or has no `flush`."""
    with suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(text)
        sys.stderr.flush()


class Bar:
    """One line for a stage of work, whose tasks each know how far they are."""

    def __init__(self, label: str, n_tasks: int) -> None:
        self.label, self.done = label, [0.0] * n_tasks
        self.started = self.drawn = time.monotonic()

    def draw(self, end: str = "") -> None:
        self.drawn = time.monotonic()
        share = sum(self.done) / len(self.done)
        filled = "#" * int(WIDTH * share)
        _write(
            f"\r{self.label:<13}|{filled:<{WIDTH}}| {share:4.0%} "
            f"{self.drawn - self.started:6.1f} s{end}"
        )


_verbose: ContextVar[bool] = ContextVar("verbose", default=False)
_task: ContextVar[tuple[Bar, int] | None] = ContextVar("task", default=None)


@contextmanager
def _setting(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def shown(verbose: bool | int) -> Iterator[None]:
    """Show the stages that start within, or do not."""
    with _setting(_verbose, bool(verbose)):
        yield


@contextmanager
def stage(label: str, n_tasks: int) -> Iterator[Bar | None]:
    """A bar, unless bars are off or this work is part of a task that has one."""
    if not (_verbose.get() and n_tasks) or _task.get():
        yield None
        return
    bar = Bar(label, n_tasks)
    bar.draw()
    try:
        yield bar
    finally:
        bar.draw("\n")


@contextmanager
def task(bar: Bar | None, index: int) -> Iterator[None]:
    """Count the work within as one task of the bar."""
    if bar is None:
        yield
        return
    with _setting(_task, (bar, index)):
        yield
    bar.done[index] = 1.0


@contextmanager
def muted() -> Iterator[None]:
    """Keep the work within from moving the current bar, or showing one of its own."""
    with _setting(_task, None), shown(False):
        yield


def report(share: float) -> None:
    """Say how much of the current task is done."""
    if current := _task.get():
        bar, index = current
        bar.done[index] = max(bar.done[index], min(share, 1.0))
        refresh()


def refresh() -> None:
    """Draw the current bar again, if it is time to."""
    current = _task.get()
    if current and time.monotonic() - current[0].drawn > SECONDS_BETWEEN_DRAWS:
        current[0].draw()
