"""
What does a lost or an ambiguous match look like?
=================================================

A loop does not always live on as one clear loop. This example shows two other outcomes, on the
cylinder and the trefoil knot of Yoon, Ghrist and Giusti's paper. Each shape has one loop in three
dimensions, and PCA flattens it to two.
"""

# %%
# A loop that is lost
# -------------------
# The cylinder is longer than it is wide, so PCA sees it from the side.
import matplotlib.pyplot as plt
from sklearn.decomposition import PCA

from skanalogous import PersistentExtension
from skanalogous.datasets import make_cylinder, make_trefoil
from skanalogous.plot import CycleDisplay, MatchingDisplay

cylinder = PersistentExtension(reducer=PCA(2)).fit(make_cylinder(random_state=0))
print(f"The cylinder's loop is {cylinder.matches_[0].status}.")

# %%
# From the side, the cylinder is a filled rectangle. The loop's path is still there, dashed, but
# other rows fill its inside.
figure, ax = plt.subplots(figsize=(7.4, 3.8), layout="constrained")
CycleDisplay.from_estimator(cylinder, names={"X": "cylinder", "Y": "PCA"}, ax=ax)
figure.savefig("trefoil_and_cylinder_cylinder.png")

# %%
# A match that is ambiguous
# -------------------------
# A loop's *partner* is the loop of Y that it lives on as. The match is *ambiguous* if other loops
# of Y could as well be the partner, or a part of it. The summary's ``rivals`` lists those.
trefoil = PersistentExtension(reducer=PCA(2)).fit(make_trefoil(random_state=0))
summary = trefoil.summary()
n_rivals = len(summary.rivals[0]["Y"])
print(f"The trefoil's loop is {summary.statuses[0]}, and its partner has {n_rivals} rivals.")

# %%
# Flattened, the knot crosses itself, and has four holes: one in the middle, and one in each lobe.

# sphinx_gallery_thumbnail_number = 2
names = {"X": "trefoil", "Y": "PCA"}
figure, ax = plt.subplots(figsize=(7.4, 3.8), layout="constrained")
CycleDisplay.from_estimator(trefoil, names=names, ax=ax)
figure.savefig("trefoil_and_cylinder_trefoil.png")

# %%
# The barcodes show the same. A *bar* is the range of scales at which a loop exists, and Y has a
# long bar for each hole. One is the partner, and the three dark grey ones are its rivals.
figure, ax = plt.subplots(figsize=(7.4, 3.2), layout="constrained")
MatchingDisplay.from_estimator(trefoil, names=names, ax=ax)
figure.savefig("trefoil_and_cylinder_bars.png")
