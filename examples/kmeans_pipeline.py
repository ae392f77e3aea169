"""A loop under k-means, in a pipeline: how many clusters does it take to keep it?

KMeans passes on each point's distance to each centre, and that is the cross-dissimilarity.
The points themselves reach the last step as the second argument of fit.
"""

import matplotlib.pyplot as plt
from sklearn.cluster import KMeans
from sklearn.pipeline import make_pipeline

from skanalogous import AnalogousBars
from skanalogous.datasets import make_circle
from skanalogous.plot import CycleDisplay, MatchingDisplay


def main() -> None:
    X = make_circle(300, noise=0.08, random_state=0)
    pipeline = make_pipeline(
        KMeans(n_init=10, random_state=0),
        AnalogousBars(input="cluster_distances", method="feature", bars=1),
    )
    figure, axes = plt.subplots(3, 2, figsize=(14, 8.5), width_ratios=[2, 3], layout="constrained")
    for k, (left, right) in zip((3, 6, 15), axes, strict=True):
        pipeline.set_params(kmeans__n_clusters=k).fit(X, X)
        (match,) = pipeline[-1].matches_
        print(f"{k:2} clusters: the loop is {match.status} (retention {match.retention:.2f}).")
        names = {"X": "data", "Y": f"{k} centres"}
        CycleDisplay.from_estimator(pipeline, names=names, ax=left)
        MatchingDisplay.from_estimator(pipeline, names=names, ax=right)
    figure.savefig("kmeans_pipeline.png", dpi=120)


if __name__ == "__main__":
    main()
