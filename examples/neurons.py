"""Do two populations of neurons encode the same circular variable?

An animal turns its head while a grating rotates on a screen. Populations A and B are tuned to
the head's direction, and C to the grating. Each has a ring in its correlations, so their barcodes
look alike. The analysis sees only three dissimilarity matrices: within each population, and
between the two.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.spatial.distance import cdist

from skanalogous import AnalogousBars
from skanalogous.metrics import permutation_test
from skanalogous.plot import MatchingDisplay


def spike_counts(angles: np.ndarray, n_neurons: int, rng: np.random.Generator) -> np.ndarray:
    """A row for each neuron, which fires most near its own preferred angle."""
    preferred = rng.uniform(0, 2 * np.pi, (n_neurons, 1))
    return rng.poisson(0.5 + 8 * np.exp(2 * (np.cos(angles - preferred) - 1)))


def main() -> None:
    rng = np.random.default_rng(0)
    head, grating = rng.uniform(0, 2 * np.pi, (2, 1000))
    first = spike_counts(head, 70, rng)
    others = {"B": spike_counts(head, 50, rng), "C": spike_counts(grating, 50, rng)}
    figure, axes = plt.subplots(2, 2, figsize=(13, 6), width_ratios=[3, 1], layout="constrained")
    for (name, second), (left, right) in zip(others.items(), axes, strict=True):
        pairs = (first, first), (second, second), (first, second)
        within_first, within_second, cross = (cdist(a, b, "correlation") for a, b in pairs)

        estimator = AnalogousBars(metric="precomputed", method="feature", bars=1)
        (match,) = estimator.fit(within_first, within_second, cross).matches_
        test = permutation_test(estimator, random_state=0)
        verdict = "the same" if test.pvalue < 0.05 else "no sign of the same"
        print(
            f"A and {name}: {verdict} variable. The ring is {match.status}, p = {test.pvalue:.3f}."
        )

        names = {"X": "population A", "Y": f"population {name}"}
        MatchingDisplay.from_estimator(estimator, names=names, ax=left)
        right.hist(
            test.null_distribution[:, 0], bins=25, range=(0, 1), color="0.7", label="shuffled"
        )
        right.axvline(test.statistics[0], color="#0072B2", linewidth=2, label="observed")
        right.set(title=f"p = {test.pvalue:.3f}", xlabel="life of the match", ylabel="shuffles")
        right.legend(loc="upper center")
    figure.savefig("neurons.png", dpi=150)


if __name__ == "__main__":
    main()
