"""
Do two populations of neurons share a loop?
===========================================

An animal turns its head while a pattern rotates on a screen. The neurons of populations A and B
respond to the head's direction, and those of C to the pattern's. Each population forms a loop,
since neurons that prefer nearby angles fire together. This example finds out which populations
have the *same* loop, from their spike counts alone.
"""

# %%
# Simulate the two angles, and then the counts. A row is a neuron, and a column is a moment in time.
import matplotlib.pyplot as plt
import numpy as np

from skanalogous import AnalogousBars
from skanalogous.metrics import shuffle_test
from skanalogous.plot import MatchingDisplay, PhaseDisplay

rng = np.random.default_rng(0)
head, pattern = rng.normal(0, 0.3, (2, 2000)).cumsum(axis=1)


def spike_counts(angles, n_neurons):
    """Each neuron fires most near its own preferred angle."""
    preferred = rng.uniform(0, 2 * np.pi, (n_neurons, 1))
    return rng.poisson(0.05 + 2 * np.exp(2 * (np.cos(angles - preferred) - 1)))


A, C, B = spike_counts(head, 60), spike_counts(pattern, 40), spike_counts(head, 40)

# %%
# Two populations share no rows, so this is a job for `~skanalogous.AnalogousBars`. Under
# ``metric="lagged_correlation"``, two neurons are near if they fire together. The estimator looks
# for a loop that runs through both populations, which it calls a *cross bar*.
#
# Two slow angles can correlate by chance, so test that bar. ``null="roll"`` shifts each neuron's
# counts by a random time. That keeps them just as slow, and destroys what the neurons share.
estimator = AnalogousBars(metric="lagged_correlation", metric_params={"max_lag": 3}, bars=1)
for name, other in {"C": C, "B": B}.items():
    (match,) = estimator.fit(A, other).matches_
    test = shuffle_test(estimator, A, other, null="roll", n_shuffles=39, random_state=0)
    p = test.pvalues["cross"][match.cross_bar]
    finding = "a shared loop" if match.status != "lost" and p <= 0.05 else "no shared loop"
    print(f"A and {name}: {finding} ({match.status}, p = {p:.3f}).")

# %%
# The estimator now holds A and B. Each *bar* below is the range of scales at which a loop exists.
# The black lines mark the longest bar that any shuffle made. In each panel, one bar reaches far
# beyond its line, and those three bars are matched.
names = {"X": "population A", "Y": "population B", "cross": "A with B"}
figure, ax = plt.subplots(figsize=(7.4, 3), layout="constrained")
MatchingDisplay.from_estimator(estimator, thresholds=test.thresholds, names=names, ax=ax)
figure.savefig("neurons_bars.png")

# %%
# The match also gives each neuron a *phase*, which is its place on the shared loop. Neurons of one
# colour prefer about the same direction of the head, whichever population they are in.

# sphinx_gallery_thumbnail_number = 2
figure, ax = plt.subplots(figsize=(7.4, 3.8), layout="constrained")
PhaseDisplay.from_estimator(estimator, names=names, ax=ax)
figure.savefig("neurons_phases.png")
