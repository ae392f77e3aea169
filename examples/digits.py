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
import numpy as np
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE

from skanalogous import compare_embeddings

X, digits = load_digits(return_X_y=True)
chosen = np.isin(digits, [0, 3, 5, 8])

# %%
# `~skanalogous.compare_embeddings` fits each reducer, and compares its output with X. It finds the
# clusters of X by itself. With ``labels``, it also says what became of each digit.
reducers = {"PCA": PCA(2), "t-SNE": TSNE(random_state=0)}
report = compare_embeddings(X[chosen], reducers, labels=digits[chosen])
print(report)

# %%
# The scores and the words are attributes too.
for name, score in report.scores.items():
    print(f"{name}: {score:.1f}", report.clusters[name].label_statuses)

# %%
# PCA has *merged* 5 and 8, which means that their rows mix. It has *weakened* 3, which now touches
# another digit. t-SNE keeps all four apart.
report.plot().figure_.savefig("digits.png")

# %%
# Each row also gets a score from 0 to 1, for how far its place in the embedding can be trusted.
# Under PCA, it is low where the digits mix.
report.plot(color_by="row_score").figure_.savefig("digits_rows.png")

# %%
# One page has all of this, to explore in a browser or to send to a colleague.
report.write_html("digits.html")
print("Saved digits.png, digits_rows.png and digits.html.")
