"""
Which loop survived PCA, and which k-means?
===========================================

This data has two loops. PCA leaves one loop, and so do the centres of k-means, so counting loops
cannot tell the two methods apart. Matching the loops can: it shows that each kept a different one.
"""

# %%
# Rows 0 to 199 are a round loop that stands upright. Rows 200 to 399 are a long, narrow loop that
# lies flat.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

from skanalogous import AnalogousBars, PersistentExtension
from skanalogous.plot import CycleDisplay

angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros(200)
upright = np.column_stack([2 * cos - 2, zero, 2 * sin])
flat = np.column_stack([0.5 * cos + 2, 3 * sin, zero])
X = np.vstack([upright, flat]) + np.random.default_rng(0).normal(0, 0.04, (400, 3))

# %%
# After PCA
# ---------
# PCA gives new coordinates to the same rows. `~skanalogous.PersistentExtension` compares two such
# views: it fits the reducer, and calls its output Y. The summary has a line for each loop of X. A
# loop is listed as its *bar*, which is the range of scales at which it exists.
after_pca = PersistentExtension(reducer=PCA(2)).fit(X)
print(after_pca.summary())

# %%
# Each loop has one colour on both sides. PCA looks from above, and sees the upright loop as a line.
figure, ax = plt.subplots(figsize=(7.4, 4), layout="constrained")
CycleDisplay.from_estimator(after_pca, names={"X": "data", "Y": "PCA"}, ax=ax)
figure.savefig("pca_and_kmeans_pca.png")

# %%
# After k-means
# -------------
# The centres of k-means are new points, and not rows of X. `~skanalogous.AnalogousBars` compares
# two such sets of points. With ``method="feature"``, it too follows each loop of X.
kmeans = KMeans(15, n_init=10, random_state=0)
after_kmeans = AnalogousBars(clusterer=kmeans, method="feature").fit(X)
print(after_kmeans.summary())

# %%
# The centres lie farther apart than the narrow loop is wide, so they leave no hole in it.
figure, ax = plt.subplots(figsize=(7.4, 4), layout="constrained")
CycleDisplay.from_estimator(after_kmeans, names={"X": "data", "Y": "k-means"}, ax=ax)
figure.savefig("pca_and_kmeans_kmeans.png")

# %%
# The same answer in code
# -----------------------
# ``matches_`` has a `~skanalogous.Match` for each loop. Its *cycle* is a closed path through rows
# of X, and those rows tell which loop it is.
for name, estimator in {"PCA": after_pca, "k-means": after_kmeans}.items():
    for match in estimator.matches_:
        loop = "round" if np.median(match.x_cycle.vertices) < 200 else "narrow"
        print(f"{name}: the {loop} loop is {match.status}.")
