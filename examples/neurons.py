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
    head, grating = rng.normal(0, 0.3, (2, 5000)).cumsum(axis=1)
    a, b, c = (
        spike_counts(head, 70, rng),
        spike_counts(head, 50, rng),
        spike_counts(grating, 50, rng),
    )

    # Follow A's longest loop into each of the other populations.
    estimator = AnalogousBars(
        metric="lagged_correlation", metric_params={"max_lag": 3}, method="feature", bars=1
    )
    print(f"In C, the loop of A is {estimator.fit(a, c).matches_[0].status}.")
    (match,) = estimator.fit(a, b).matches_
    print(f"In B, the loop of A is {match.status}.\n")

    test = shuffle_test(estimator, a, b, n_shuffles=99, random_state=0)
    print(test)
    p_a, p_b = test.pvalues["X"][match.x_bar], test.pvalues["Y"][match.y_bar]
    print(f"\nThe matched loop has p = {p_a:.2f} in A, and p = {p_b:.2f} in B.")

    names = {"X": "population A", "Y": "population B"}
    figure, (top, bottom) = plt.subplots(
        2, figsize=(12, 7), height_ratios=[2, 3], layout="constrained"
    )
    MatchingDisplay.from_estimator(estimator, thresholds=test.thresholds, names=names, ax=top)
    PhaseDisplay.from_estimator(estimator, phase_plot=True, names=names, ax=bottom)
    figure.savefig("neurons.png", dpi=150)


if __name__ == "__main__":
    main()
