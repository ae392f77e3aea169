"""
How many centres does it take to keep a loop?
=============================================

k-means sums up a ring by a few centres. With too few, the centres no longer form a ring. This
example puts `~skanalogous.AnalogousBars` after k-means in a pipeline, to see when they do.
"""

# %%
# ``KMeans`` passes on each row's distance to each centre, and ``input="cluster_distances"`` tells
# the last step to expect that. ``method="feature"`` and ``bars=1`` follow the clearest loop of X.
import matplotlib.pyplot as plt
from sklearn.cluster import KMeans
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars
from skanalogous.datasets import make_circle
from skanalogous.plot import CycleDisplay

X = make_circle(300, noise=0.08, random_state=0)
pipeline = make_pipeline(
    KMeans(random_state=0),
    AnalogousBars(input="cluster_distances", method="feature", bars=1),
)

# %%
# The last step needs the rows themselves too. So give X twice: a pipeline hands its second
# argument to every step unchanged. *Retention* says how much of the loop is kept, from 0 to 1.
for k in (3, 4, 6, 10, 15):
    pipeline.set_params(kmeans__n_clusters=k).fit(X, X)
    (match,) = pipeline[-1].matches_
    print(f"{k:2} centres: the loop is {match.status}, with retention {match.retention:.2f}.")

# %%
# Three centres are all neighbours of each other, so they enclose no hole. Six do. A display takes
# the fitted pipeline as it is.
figure, axes = plt.subplots(2, figsize=(7.4, 6.4), layout="constrained")
for k, ax in zip((3, 6), axes, strict=True):
    pipeline.set_params(kmeans__n_clusters=k).fit(X, X)
    CycleDisplay.from_estimator(pipeline, names={"X": "data", "Y": f"{k} centres"}, ax=ax)
figure.savefig("kmeans_pipeline.png")
