"""Every tuned constant of the matching of groups, with its reason.

They were chosen on halves of 13 real data sets with classes, and on made-up groups.
"""

# Lists.

# The rows of a group that stand for it. More hardly move its shares.
MOST_SAMPLED = 300
# Where the other side has several times the groups, up to this many, so many times the rows do.
MOST_PARTS = 30
# A row's list of neighbours is full once it has this share of a group. So a small group counts as
# much as a large one. A longer list would reach from one ring to the next.
LIST_SHARE = 0.1
# That is at least so many rows of a group, if it has them.
SHORTEST_LIST = 5
# A row returns the listing of those within this many times its list's length, the last ones hardly.
REACH = 2
# Where one metric measures both sets, it reaches at most this many times as far into the other.
FARTHER = 1.25
# A group of fewer rows, such as a centre, has no extent by which to judge what is near it.
FEWEST_WITH_EXTENT = 3

# Pairs.

# Two groups are partners from this strength on. A lost and a new group that are each other's
# nearest mostly have less, and two samples of one group have about 1.
LEAST_STRENGTH = 0.65
# Below this, the report calls a pair doubtful, and it is no evidence of a shift.
SURE_STRENGTH = 0.8
# A group that lies among others has few neighbours of its own. It counts as having this share.
LEAST_OWN_SHARE = 0.05
# A group has a further partner if more of its rows lie there than mere overlap explains, by so many
# standard errors...
STANDARD_ERRORS = 3.0
# ... and if those are this share of its rows, or of what the further partner's size suggests.
LARGE_PART, OF_EXPECTED = 0.25, 0.4
# A part with less than this share of the whole has its mutual share raised in proportion, up to so
# many times.
DILUTED_BELOW, MOST_DILUTION = 0.3, 3.0
# A group with no partner is not lost if the other set has this share of the rows that it should.
PRESENT = 0.5
# Between two sides with labels, that holds only if one has so many times the groups.
FINER = 2

# Drift.

# Groups that are left over may be partners if one has this share of its neighbours in the other...
MOSTLY = 0.7
# ... and they are within this share of the way to any other group, and so many times their reach.
ISOLATION, FARTHEST_DRIFT = 0.5, 3.0
# The rows of a group from which those distances are taken.
DRIFT_ROWS = 50

# Shifts.

# The rounds in which the groups' means are paired anew, and the steps towards a geometric median.
MEAN_ROUNDS, MEDIAN_STEPS = 5, 30
# In spreads of a group: a shift that changes nothing, and the largest that needs little evidence.
NO_SHIFT, SMALL_SHIFT = 0.1, 1.5
# A shift must raise the rows' mean strength by this much.
LEAST_GAIN = 0.02
# A large one must give more than this many times the pairs. Groups that stand in a row would else
# each be taken for the next.
TIMES_THE_PAIRS = 2
# In up to so many columns, unrelated groups often lie alike, so a large shift needs one more pair.
FEW_COLUMNS = 3

# Rows that two groupings share.

# Two groups on the same rows are partners if they share this much of either.
SHARED_ROWS = 1 / 3
# Y is the centres of X if its rows are this near to their cells' means, in spreads of a cell.
# Centres that were fitted to other rows of the same kind mostly are, and a plain sample is not.
OFF_CENTRE = 0.3
