"""Do two populations of neurons encode the same circular variable?

An animal turns its head while a grating rotates on a screen. Populations A and B are tuned to
the head's direction, and C to the grating. Each has a loop in its correlations, so their barcodes
look alike. The analysis sees only the spike counts, and neither angle.
"""

import matplotlib.pyplot as plt
import numpy as np

from skanalogous import AnalogousBars
from skanalogous.metrics import shuffle_test
from skanalogous.plot import MatchingDisplay, PhaseDisplay


def spike_counts(angles: np.ndarray, n_neurons: int, rng: np.random.Generator) -> np.ndarray:
    """A row for each neuron, which fires most near its own preferred angle."""
    preferred = rng.uniform(0, 2 * np.pi, (n_neurons, 1))
    return rng.poisson(0.05 + 2 * np.exp(2 * (np.cos(angles - preferred) - 1)))


def main() -> None:
    rng = np.random.default_rng(0)
    head, grating = rng.normal(0, 0.3, (2, 2000)).cumsum(axis=1)
    first = spike_counts(head, 60, rng)
    others = {"C": spike_counts(grating, 40, rng), "B": spike_counts(head, 40, rng)}

    estimator = AnalogousBars(metric="lagged_correlation", metric_params={"max_lag": 3}, bars=1)
    for name, second in others.items():
        estimator.fit(first, second)
        # Two slow angles correlate by chance. Rolled neurons are just as slow, so they do too.
        test = shuffle_test(estimator, first, second, null="roll", n_shuffles=99, random_state=0)
        shared = [
            match
            for match in estimator.matches_
            if match.status != "lost" and test.pvalues["cross"][match.cross_bar] <= 0.05
        ]
        if not shared:
            print(f"A and {name}: no sign of a shared loop.")
            continue
        p = test.pvalues["cross"][shared[0].cross_bar]
        print(f"A and {name}: a shared loop, which is {shared[0].status}, with p = {p:.2f}.")
    print(f"\n{test}")

    names = {"X": "population A", "Y": "population B"}
    figure = plt.figure(figsize=(12, 7), layout="constrained")
    top, bottom = figure.subplots(2, height_ratios=[2, 3])
    MatchingDisplay.from_estimator(estimator, thresholds=test.thresholds, names=names, ax=top)
    PhaseDisplay.from_estimator(estimator, phase_plot=True, names=names, ax=bottom)
    figure.savefig("neurons.png", dpi=150)


if __name__ == "__main__":
    main()
