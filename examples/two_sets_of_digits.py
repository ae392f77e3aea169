"""
Which cluster of this batch is which of the last?
=================================================

A second batch of data has arrived, and nobody has labelled it. Which of the known groups does it
have, and has anything new turned up? This example asks that of two batches of handwritten digits.

The digits are Alpaydin and Kaynak's, from scikit-learn, under CC BY 4.0.
"""

# %%
# The first batch has the digits 0, 2, 6 and 7, with their labels. The second has other images. It
# lacks the sevens, has fours, and is darker.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.datasets import load_digits

from skanalogous import match_clusters

images, digit = load_digits(return_X_y=True)
is_first = np.random.default_rng(0).random(len(images)) < 0.5
in_first = is_first & np.isin(digit, [0, 2, 6, 7])
in_second = ~is_first & np.isin(digit, [0, 2, 4, 6])
first, second = images[in_first], images[in_second] + 2
names = np.array([f"digit {each}" for each in digit[in_first]])

# %%
# `~skanalogous.match_clusters` finds the clusters of the second batch, and matches them with the
# labels of the first. Partners have one colour.
matching = match_clusters(first, second, labels=names)
print(matching)
matching.plot().figure_.savefig("two_sets_of_digits.png")

# %%
# The mean image of each cluster shows that the names are right, and that the new one is the fours.
named = {cluster: name for name, clusters in matching.partners.items() for cluster in clusters}
figure, axes = plt.subplots(1, len(matching.statuses_y), figsize=(6, 1.8), layout="constrained")
for ax, cluster in zip(axes, matching.statuses_y, strict=True):
    members = matching.labels_y == cluster
    ax.imshow(second[members].mean(axis=0).reshape(8, 8), cmap="gray_r")
    ax.set(title=named.get(cluster, "new"), xticks=[], yticks=[])
    print(f"{ax.get_title()}: mostly {np.bincount(digit[in_second][members]).argmax()}")
figure.savefig("two_sets_of_digits_means.png")
