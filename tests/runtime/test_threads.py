from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pytest
import sklearn
from numpy.testing import assert_array_equal

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous._runtime import parallel
from skanalogous._runtime.parallel import count_threads, run_tasks
from skanalogous.datasets import make_torus

from .child import plain_linux, run_python

X = make_torus(250, random_state=0)
Y = X + 0.05 * np.random.default_rng(0).normal(size=X.shape)
KINDS = [PersistentExtension, AnalogousBars]


def everything(estimator):
    ends = [(m.x_cycle, m.y_cycle, m.to_y.baseline, m.to_y.offsets) for m in estimator.matches_]
    return (
        ends,
        str(estimator.summary()),
        estimator.score(),
        estimator.transform(Y[:, : estimator.n_features_in_]).tobytes(),
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("X", "Y"), [(X, Y), (X[:, :2], Y[:, :2])], ids=["torus", "planar"])
def test_threads_agree_with_one(kind, X, Y):
    expected = everything(kind(bars=6).fit(X, Y))
    shared = kind(bars=6, n_jobs=2).fit(X, Y)
    with ThreadPoolExecutor(4) as pool:
        read = pool.map(everything, [shared] * 4)
        fitted = pool.map(lambda _: everything(kind(bars=6).fit(X, Y)), range(4))
        assert [*read, *fitted] == [expected] * 8


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_fit_changes_nothing(kind):
    estimator = kind().fit(X, Y).set_params(bars=[10**6])
    before, table = dict(vars(estimator)), estimator.transform()
    with pytest.raises(ValueError, match="out of range"):
        estimator.fit(X[:, :3], Y[:, :3])
    assert vars(estimator).keys() == before.keys()
    assert all(vars(estimator)[name] is value for name, value in before.items())
    assert_array_equal(estimator.transform(), table)


@plain_linux
@pytest.mark.slow
def test_ctrl_c_stops_long_work_and_leaves_nothing():
    """Each of these fits would run for many minutes, far beyond the child's time limit."""
    output = run_python(
        """
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = np.random.default_rng(0)
noise = rng.random(3000 * 2999 // 2)
angles = rng.uniform(0, 7, 300_000)
for n_jobs in (1, 2):
    for estimator, data in [
        (PersistentExtension(dimension=3), [make_sphere(500, n_features=6, noise=0.3)]),
        (PersistentExtension(metric="precomputed"), [noise]),
        (PersistentExtension(), [np.column_stack([np.cos(angles), np.sin(angles)])]),
        (AnalogousBars(), [rng.random((2500, 1))] * 2 + [rng.random((2500, 2500))]),
    ]:
        estimator.set_params(n_jobs=n_jobs, max_memory=np.inf)
        timer = threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT])
        timer.start()
        try:
            estimator.fit(*data)
        except KeyboardInterrupt:
            timer.join()
            print(threading.active_count(), hasattr(estimator, "n_features_in_"))
"""
    )
    assert output.splitlines() == ["1 False"] * 8


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_progress_bar(n_jobs, capsys):
    PersistentExtension(n_jobs=n_jobs).fit(X, Y)
    assert capsys.readouterr().err == ""
    PersistentExtension(verbose=True, n_jobs=n_jobs, n_landmarks=100).fit(X, Y)
    lines = [line.split("\r")[-1] for line in capsys.readouterr().err.split("\n")[:-1]]
    assert [line.split()[0] for line in lines] == ["landmarks", "barcodes", "extensions"]
    assert all("100%" in line for line in lines)


@pytest.mark.parametrize(("n_jobs", "expected"), [(None, {2}), (1, set())])
def test_a_fit_follows_joblibs_configuration(n_jobs, expected, monkeypatch):
    pool_sizes = set()

    def make_pool(size, **options):
        pool_sizes.add(size)
        return ThreadPoolExecutor(size, **options)

    monkeypatch.setattr(parallel, "ThreadPoolExecutor", make_pool)
    with joblib.parallel_config(n_jobs=2):
        PersistentExtension(n_jobs=n_jobs).fit(X, Y)
    assert pool_sizes == expected


@pytest.mark.filterwarnings("error")
def test_threads_are_counted_as_joblib_counts_them(monkeypatch):
    assert (count_threads(None), count_threads(3), count_threads(-(10**6))) == (1, 3, 1)
    with joblib.parallel_config(backend="loky", n_jobs=3):
        assert (count_threads(None), count_threads(2)) == (3, 2)
        assert run_tasks([lambda: count_threads(None)], 1, "nested") == [1]
        assert count_threads(None) == 3
    # Processes cannot be started from a worker thread, but threads can.
    work = joblib.delayed(count_threads)
    assert joblib.Parallel(2, backend="threading")([work(3), work(None)]) == [3, 1]
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    assert count_threads(-1) == 1


def test_threads_have_the_callers_settings_of_scikit_learn():
    with sklearn.config_context(working_memory=7):
        found = parallel.run_tasks([sklearn.get_config] * 2, 2, "settings")
    assert [settings["working_memory"] for settings in found] == [7, 7]
