"""
Which digits does my embedding keep apart?
==========================================

Images of one handwritten digit lie near each other, and form a cluster. An embedding in two
dimensions may keep those clusters apart, or lay them on each other. This example asks which of
the two PCA and t-SNE do.

The digits are Alpaydin and Kaynak's, from scikit-learn, under CC BY 4.0.
"""

# %%
# Take the images of four digits. Each image is a row of 64 pixels.
import matplotlib.pyplot as plt
import numpy as np
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE

from skanalogous import compare_embeddings

X, digits = load_digits(return_X_y=True)
chosen = np.isin(digits, [0, 3, 5, 8])
X, digits = X[chosen], digits[chosen]

# %%
# `~skanalogous.compare_embeddings` fits each reducer, and compares its output with X. It finds the
# clusters of X by itself. With ``labels``, it also says what became of each digit.
reducers = {"PCA": PCA(2), "t-SNE": TSNE(random_state=0)}
report = compare_embeddings(X, reducers, labels=digits)
print(report)

# %%
# PCA has *merged* 5 and 8, which means that their rows mix. It has *weakened* 3, which now touches
# another digit. t-SNE keeps all four apart.
display = report.plot()
display.figure_.savefig("digits.png")

# %%
# Each row also gets a score from 0 to 1, for how far its place in the embedding can be trusted.
# Under PCA, it is low where the digits mix.
row_scores = report.clusters["PCA"].row_scores
figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
dots = ax.scatter(*report.embeddings["PCA"].T, c=row_scores, s=12, vmin=0, vmax=1)
ax.set(title="PCA", xticks=[], yticks=[])
figure.colorbar(dots, label="score of the row")
figure.savefig("digits_rows.png")
