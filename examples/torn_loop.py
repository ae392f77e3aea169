"""A photograph turned through a full circle is a loop. Which embedding tore it, and where?

The photograph is scikit-learn's "china.jpg", by danielbuechele, under CC BY 2.0.
"""

from sklearn.decomposition import PCA
from sklearn.manifold import TSNE, Isomap
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from skanalogous import compare_embeddings
from skanalogous.datasets import make_rotating_image


def main() -> None:
    X = make_rotating_image(image="china", noise=0.1, random_state=0)
    candidates = {
        "PCA": PCA(2, random_state=0),
        "Isomap": Isomap(),
        "t-SNE, perplexity 2": TSNE(perplexity=2, random_state=0),
    }
    report = compare_embeddings(X, candidates, verbose=True)
    print(report)
    report.plot().figure_.savefig("torn_loop.png", dpi=150)


if __name__ == "__main__":
    # On so few rows, t-SNE's threads only wait for each other.
    with threadpool_limits(1):
        main()
