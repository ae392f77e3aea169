"""Every tuned constant of the judgement of clusters, with its reason.

They were chosen on shapes in one piece, on made-up clusters, and on 28 real data sets.
"""

# Neighbours.

# Fewer would leave chance gaps in a curve, and more would bridge small clusters.
N_NEIGHBOURS = 20
# Any smaller group has most of its edges outside itself.
SMALLEST_CLUSTER = 15
# Data of few rows, such as a fold of a search, has small clusters. Each number is then one for so
# many rows, down to a floor.
ROWS_PER_NEIGHBOUR, FEWEST_NEIGHBOURS = 3, 10
ROWS_PER_MEMBER, FEWEST_MEMBERS = 10, 5
# A neighbour this many times as far as the one before lies across a gap. On a line, chance gives
# that to the fifteenth neighbour of one row in 300, and the rows beyond still list that row.
JUMP = 1.5
# A stray's nearest neighbour is this many times as far as its neighbours' own last neighbours.
OUT_OF_REACH = 1.4
# Background borders on rows whose last neighbours are nearer than this share of its own. Real
# classes differ in spread too, so it is low.
MUCH_DENSER = 1 / 3
# Where this share of the distinct rows has at most m copies, m copies are nothing unusual.
USUAL_COPIES = 0.9
# In a given graph with fewer edges a row than this, chance gaps pass for clusters.
FEWEST_EDGES = 8

# Copies.

# The *spacing* is the median distance to the neighbour of that rank, in a sample of so many rows.
SPACING_ROWS, SPACING_RANK = 64, 4
# Rows this share of the spacing apart differ by rounding, as two runs of one model in float32 do.
NEAR_COPY = 1e-4
# Copies of a row of X are still one in Y within this share. t-SNE and UMAP draw them side by side.
DRAWN_TOGETHER = 0.1

# Separation.

# The power of the cosine between two neighbour lists. At 2, fewer real classes are found.
SHARPNESS = 4
# The steps that smooth a set's depths, and the shares of its rows between which cuts are taken.
WALK_STEPS, PREFIXES = 12, (0.3, 0.8)
# The way through is at most this many times the widest cut around a group of the tree within...
SLANT = 2.0
# ... and a group, or the rows above a peak's saddle, lie within a set that has this share of them.
NEARLY_ALL = 0.8
# The ratio that chance gives to wide data in one piece, of up to MANY_VERTICES. Beyond that the
# tree tries more branches, and the ratio grows with this power of the vertices.
LEAST_RATIO, MANY_VERTICES, GROWTH = 2.2, 1000, 0.2
# Thin data has chance gaps: the ratio's logarithm grows by CHANCE * (USUAL_WIDTH / width) ** power.
CHANCE, USUAL_WIDTH, WIDTH_POWER = 4.0, 8.0, 1.5

# The separation of a cluster of X. Chance gives that to about one swiss roll in six, so X is in one
# piece unless one branch has FIRST.
CLEAR, FIRST = 1.0, 1.25
# That of what a branch leaves around its clusters. It needs less, as there is only one to try.
LEFTOVER = 0.6
# That of a well-separated cluster of Y. t-SNE draws clumps everywhere, with less than this and no
# visible gap.
WELL_SEPARATED = 2.0
# That of a branch of Y which follows X's clusters, with less than AGREEMENT of its rows misplaced.
FAINT, AGREEMENT = 0.45, 0.1
# In X, the separation of a piece that is wholly invented, and that from which it is revealed.
SUPPORT = 0.3, 0.55

# Peaks.

# The rows of a cluster that a saddle, a valley or a wide gap sets apart. Ten pictures of a face
# are one.
SMALLEST_GROUP = 8
# Density falls with the radius to the power of the data's dimension, but to at most this power.
# In more dimensions the radii differ by chance, and valleys are the better test.
MOST_DIMENSIONS = 2
# A peak is as high as this share of its rows. Its very top grows with the rows, by chance.
PEAK_SHARE = 0.2
# A peak's rise is the logarithm of how many times denser it is than its saddle, less this over its
# rows...
RISE_BY_CHANCE = 20
# ... and from the first rise on it is a cluster. Chance gives up to 0.75 to sheets of
# 20,000 rows. From the second, a cut there is not invented.
PEAK, FAINT_PEAK = 0.82, 0.6
# In a long, thin component it needs more: this times the logarithm of that one's length in edges,
# squared, over its vertices.
RISE_BY_LENGTH = 0.2

# Valleys.

# A group that is tested has this many vertices, times the root of all, which bounds the tests.
GROUP_PER_ROOT = 1 / 3
# Two groups are tested only if the edges between them keep less than this share of what those
# within keep of their plain weight. It spares most tests, and half of the false valleys.
SHARED_ACROSS = 0.25
# The vertices of two groups that are sampled, and the edges between them.
MOST_SAMPLED, MOST_CROSSINGS = 400, 50
# The ridge of the discriminant, in a row's mean squared distance from its group's mean.
RIDGE = 1.0
# The share of the smaller group that the discriminant may misplace. The layers of a roll have more.
MOST_MISPLACED = 0.2
# The bins between the two medians, the fewest in a window, and the most from a median to the inner
# end of its own window.
BINS_BETWEEN, FEWEST_BINS, PEAK_REACH = 20, 3, 14
# Over the smaller group's vertices, the depth that the tree finds by chance among its many groups.
DEPTH_BY_CHANCE = 20
# More depth than this adds no evidence, since a bend gives any depth to enough rows. The stride
# at a bend, as in the arms of a tree, is seldom much above the second number.
FULL_DEPTH, STRIDE_AT_BEND = 4.0, 0.15
# Where rows vary in fewer directions than this, a valley counts in proportion. Curves and sheets
# bend, and have thin places by chance. Their real clusters have peaks.
FULL_DIMENSION = 6
# The product of depth, stride and separation that parts two clusters. The manual has the curve of
# real classes that are found against shapes that are cut.
FULL_VALLEY = 0.26
# The shares of that at which a piece is wholly invented, and from which it is revealed.
FAINT_VALLEY = 0.35, 0.7
# Across a dip of this depth, a clustering's cluster is "unclear" at worst. Classes that overlap a
# little share their neighbours, and still have one.
DIP = 2.0
# In a given graph, this separation stands for a dip.
TRACE_OF_DIP = 0.05
# It may be a bend, unless the rows' dimension is this share of their columns, or of that number.
FILLED, NO_BEND_FROM = 0.9, 3
# The rounds in which vertices join their neighbours' cluster, and the share of its rows below which
# a cluster is then dissolved.
VOTES, KEPT_IN_VOTE = 2, 0.75

# Words.

# The purity below which a group is merged, and below which it is weakened.
MERGED_BELOW, WEAKENED_BELOW = 0.75, 0.9
# A piece counts as invented, and its group as split, once it has lost this share of its credit.
# Less hardly moves the score. From 0.15 on, data in one piece that UMAP cuts can read "preserved".
INVENTED_FROM = 0.1
# The coherence below which a scattered group is lost.
LOST_BELOW = 0.5
# Two groups in one cluster of Y touch if Y gives one this many rows' worth of new neighbours from
# the other, times the root of the smaller one's rows. A border in the plane grows with that root.
CONTACT = 0.15
# For that, a row's nearest neighbours are those with this share of the first one's weight: five.
NEAREST = 0.78
# A label is mixed if its rows have less than this share of the neighbours of their own that they
# could have beyond chance. That is asked among all rows, and with each label of this share of its
# size or more.
MIXED_BELOW, PEER_SIZE = 0.15, 0.5
# A cluster of a clustering is tested against so many others, those with the longest borders.
BORDERS_TESTED = 3
# It is merged if this share of its rows is from a cluster of X that does not touch its own.
MERGED_PART = 0.25
# A share of a group that is more than a few misplaced rows.
FAIR_SHARE = 0.1
# A cluster of Y with this share of one of X is that cluster, whatever was broken off it.
MOST_OF = 2 / 3
# Y's share of X's nearness of neighbours, at coherence 0 and 1. Noise is mostly below the first,
# and a plain projection of a blob in 30 columns above the second.
COHERENCE = 0.04, 0.12
# Among fewer vertices, neighbours are hardly nearer than other rows, and coherence is 1.
FEWEST_FOR_COHERENCE = 30
# A row is in its place if this share of its neighbours is among that share of the nearest pairs.
NEAR = 0.25
# What is left of the score of a stray of X that is none in Y. Half, as it may be a mild outlier.
HIDDEN_STRAY = 0.5

# The score.

# The purity at which credit starts and is full, and what is left of it for a cluster that touches.
PURITY_CREDIT, TOUCHING_CREDIT = (0.6, 0.98), 0.8
# Between clusters that no gap parts, this share of the credit is the purity itself. At 0, poor
# embeddings of real tables all score next to nothing, and are no longer ranked.
EVEN_CREDIT = 0.5
# The weight of coherence, which is all that there is to keep of data in one piece.
COHERENCE_WEIGHT = 0.1
# In the default score of data in one piece, invented pieces have their full weight once they hold
# this share of the rows. An island of a twentieth then costs less than a fold through the middle.
MUCH_CUT_OFF = 0.2
