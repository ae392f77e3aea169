"""The numbers behind the words for a clustering."""

import numpy as np
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits

from skanalogous import compare_clusters

from ..clusters.shapes import blobs


def word_of_cluster(line):
    if line.n_held > 1:
        return "merged"
    if line.support > 0.9:
        return "preserved or revealed"
    return "invented" if line.max_support <= 0.9 and not line.has_dip else "unclear"


def word_of_group(line):
    if line.noise > 0.5:
        return "lost"
    if line.mixes_with != -1:
        return "merged"
    if line.n_cut_off:
        return "split"
    return "weakened" if line.given_away >= 0.1 or line.noise > 1 / 3 else "preserved"


def test_the_words_follow_from_the_numbers():
    (X, truth, _), (digits, y) = blobs((90, 70, 60, 50)), load_digits(return_X_y=True)
    noisy = np.where((truth == 0) | (truth == 1) & (np.arange(len(X)) % 5 < 2), -1, truth)
    reports = [compare_clusters(X, noisy, labels=truth)]
    for data, labels, k in (X, truth, 3), (X, truth, 7), (digits, y, 14):
        reports.append(compare_clusters(data, KMeans(k, n_init=3, random_state=0), labels=labels))
    seen = set()
    for report in reports:
        for line in report.to_frame("clusters_y").itertuples():
            assert line.status in word_of_cluster(line)
            is_home = report.labels_x == line.cluster_x
            assert np.isclose(line.share, np.mean(report.labels_y[is_home] == line.cluster))
            seen.add(line.status)
        for what in ("clusters", "labels"):
            lines = list(report.to_frame(what).itertuples())
            assert [line.status for line in lines] == list(map(word_of_group, lines))
            seen |= {line.status for line in lines}
        assert report.to_frame("labels").purity_x.min() > 0.5
    assert seen >= {"preserved", "merged", "split", "weakened", "lost", "invented", "unclear"}
