"""
Which embedding kept the clusters and the loops?
================================================

Two photographs each turn through a full circle. Their frames form two clusters, and each cluster
is a loop. One call shows that t-SNE keeps both loops, and that PCA presses them flat.

The photographs come with scikit-learn, and are by danielbuechele and vultilion, under CC BY 2.0.
"""

# %%
# Each row of X is one frame, of 32 by 32 pixels.
import numpy as np
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE

from skanalogous import compare_embeddings
from skanalogous.datasets import make_rotating_image

photos = "china", "flower"
X = np.vstack([make_rotating_image(image=name, noise=0.05, random_state=0) for name in photos])

# %%
# The reducers are fitted for you. The table has a score from 0 to 1, and a word for each loop.
reducers = {"PCA": PCA(2, random_state=0), "t-SNE": TSNE(random_state=0)}
report = compare_embeddings(X, reducers)
print(report)

# %%
# The colours show each frame's place on its loop. In a ring they come in order.
report.plot().figure_.savefig("clusters_and_loops.png", dpi=150)
print("The picture is saved as clusters_and_loops.png.")
