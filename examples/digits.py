"""Handwritten digits form clusters, and no loop. Which embedding kept which digit apart?

The digits are Alpaydin and Kaynak's, from scikit-learn, under CC BY 4.0.
"""

import numpy as np
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.manifold import TSNE

from skanalogous import compare_embeddings


def main() -> None:
    X, digits = load_digits(return_X_y=True)
    candidates = {
        "PCA": PCA(2),
        "t-SNE": TSNE(random_state=0),
        "noise": np.random.default_rng(0).normal(size=(len(X), 2)),
    }
    report = compare_embeddings(X, candidates, labels=digits, verbose=True)
    print(report)
    report.plot().figure_.savefig("digits.png", dpi=150)


if __name__ == "__main__":
    main()
