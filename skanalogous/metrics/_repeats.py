"""Repeating a piece of work with many seeds, through joblib."""

from collections.abc import Callable
from typing import Any, TypeVar

from joblib import effective_n_jobs
from sklearn.utils import check_random_state
from sklearn.utils.parallel import Parallel, delayed

from .._input.turns import beside_others
from .._runtime import progress
from .._runtime.parallel import count_threads

Outcome = TypeVar("Outcome")


def repeat(
    work: Callable[[int], Outcome], count: int, label: str, n_jobs: int | None, random_state: Any
) -> list[Outcome]:
    """`work` of each seed, on threads or the backend in force. `label` names the progress bar."""
    count_threads(n_jobs)
    # Asked for threads, joblib would forget the n_jobs of an enclosing `parallel_config`.
    n_jobs = Parallel().n_jobs if n_jobs is None else n_jobs
    seeds = check_random_state(random_state).randint(2**31 - 1, size=count)
    outcomes: list[Outcome] = []
    with (
        progress.stage(label, 1) as bar,
        progress.task(bar, 0),
        Parallel(n_jobs, prefer="threads") as parallel,
    ):
        # Not every backend yields results as they come, so progress is counted in rounds.
        round_size = max(count // 20, 2 * effective_n_jobs(n_jobs))
        for start in range(0, count, round_size):
            with progress.muted():
                in_round = seeds[start : start + round_size]
                outcomes += parallel(delayed(beside_others)(work, seed) for seed in in_round)
            progress.report(len(outcomes) / count)
    return outcomes
