"""
How many components, and how many clusters?
===========================================

`~skanalogous.make_topology_scorer` lets a search choose a setting without any labels. It scores
each candidate from 0 to 1, by how well it keeps the clusters, loops and layout of the data. This
example chooses the number of components for PCA, and the number of clusters for k-means.

The digits are Alpaydin and Kaynak's, from scikit-learn, under CC BY 4.0.
"""

# %%
# Neither data set here has a loop, so ``part="clusters"`` judges the clusters alone, which is
# faster.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits, make_blobs
from sklearn.decomposition import PCA
from sklearn.model_selection import GridSearchCV

from skanalogous import make_topology_scorer

scorer = make_topology_scorer(part="clusters")

# %%
# The components of PCA
# ---------------------
# A small fold may not show the clusters of the handwritten digits, so this search fits and scores
# on all rows. More components keep more, so look for the fewest that score well.
X, _ = load_digits(return_X_y=True)
rows = np.arange(len(X))
n_components = np.array([2, 4, 6, 8, 12, 16, 24])
search = GridSearchCV(PCA(), {"n_components": n_components}, scoring=scorer, cv=[(rows, rows)])
pca_scores = search.fit(X).cv_results_["mean_test_score"]
print(f"Of these, {n_components[pca_scores > 0.95][0]} components are the fewest to pass 0.95.")

# %%
# The clusters of k-means
# -----------------------
# These five blobs are clear enough for the usual five folds. With too few clusters, k-means merges
# blobs, and with too many it splits them. Both lower the score, so here the best score is the
# answer.
blobs, _ = make_blobs(1000, n_features=10, centers=5, random_state=0)
n_clusters = range(2, 9)
search = GridSearchCV(KMeans(random_state=0), {"n_clusters": n_clusters}, scoring=scorer)
kmeans_scores = search.fit(blobs).cv_results_["mean_test_score"]
print(f"The search picks {search.best_params_['n_clusters']} clusters.")

# %%
# The first curve levels off, and the second has a peak.
figure, (left, right) = plt.subplots(1, 2, figsize=(7.4, 3.4), sharey=True, layout="constrained")
left.plot(n_components, pca_scores, "o-")
left.set(title="PCA of the digits", xlabel="n_components", xticks=n_components)
left.set(ylabel="score", ylim=(0, 1.05))
right.plot(n_clusters, kmeans_scores, "o-")
right.set(title="k-means of five blobs", xlabel="n_clusters", xticks=n_clusters)
figure.savefig("grid_search.png")
