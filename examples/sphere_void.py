"""
Does PCA keep the hollow inside a sphere?
=========================================

A loop goes around a hole. A *void* is a hollow that a closed surface shuts in, as a sphere does.
Voids are matched just as loops are. This example asks how many principal components keep one.
"""

# %%
# Sample a sphere, and place it in ten noisy dimensions.
import matplotlib.pyplot as plt
from sklearn.decomposition import PCA

from skanalogous import PersistentExtension
from skanalogous.datasets import make_sphere
from skanalogous.plot import CycleDisplay

X = make_sphere(300, n_features=10, noise=0.02, random_state=0)

# %%
# ``dimension=2`` asks for voids, and ``bars=1`` for the clearest one. *Retention* says how much of
# it is kept, from 0 to 1.
fitted = {}
for n in (3, 2):
    fitted[n] = PersistentExtension(reducer=PCA(n), dimension=2, bars=1).fit(X)
    (match,) = fitted[n].matches_
    print(f"PCA({n}): the void is {match.status}, with retention {match.retention:.2f}.")

# %%
# The display draws a surface of triangles around the void. Three components keep it open, and two
# press it flat.
figure, axes = plt.subplots(2, figsize=(7.4, 7), layout="constrained")
for (n, estimator), ax in zip(fitted.items(), axes, strict=True):
    CycleDisplay.from_estimator(estimator, names={"X": "data", "Y": f"PCA({n})"}, ax=ax)
figure.savefig("sphere_void.png")
