"""Every tuned constant of the package, with its reason.

Lengths are shares of a size, which is the root-mean-square distance. A round ring dies at 1.22.
"""

# Prominence.

# A death / birth makes a bar prominent between these chances that noise has one as high.
LIKELY, UNLIKELY = 1e-3, 1e-4
# Noise has a ratio with this chance in one sample of seven, so it is no evidence at all.
ORDINARY = 0.14
# A length makes a bar prominent from SHORT on, if its ratio is no more than LIKELY in noise.
SHORT = 0.2
# With an ORDINARY ratio it takes more, by the loop's closure: pairs of a closure and a length.
# The hole of a swiss roll, whose layers are bridged late, stays below the first in both.
# The loops of a doughnut exceed the second, and the holes in a sheet are shorter.
SPIRAL, SURFACE = (0.72, 0.5), (0.88, 0.32)
# How much longer still a bar must be for full prominence.
RISE = 0.2
# A loop that stands apart from the other rows is prominent between these shares of its own size.
# Once two are found, others are to be expected, and need less.
FIRST_ISLAND, FURTHER_ISLAND = (0.5, 0.7), (0.3, 0.5)
# An open arc has a loop too, born when its gap is bridged. So a loop's length counts not at
# all up to the first of these ratios death / birth, and in full from the second.
ARC, RING = 1.25, 1.5
# A loop of four or five hops dies at two hops. Up to about that ratio, a bar may be mere grain.
GRAINY = 2.2
# Loops that outnumber an eighth of the rows, and two dozen, cannot each have rows of their own.
ROWS_PER_LOOP, SMALLEST_CROWD = 8, 25
# Prominence rises between these multiples of the life that such a crowd of bars has.
TIMES_THE_CROWD = 2, 3
# Distances give at most about two long bars a row, even geodesics on noise. Similarities give 15.
MOST_LONG_BARS_PER_ROW = 5
# What log(death / birth) averages in noise, and how many bars that belief is worth.
TYPICAL_LOG_RATIO, PRIOR_WEIGHT = 0.08, 3
# A bar whose ratio has less than this chance is left out of the estimate of that average.
OUTLYING = 1e-2
# Beside the best bar, one with less than this share of its prominence is not called prominent.
PROMINENT_SHARE = 0.25

# A loop's shape, as (life, width, closure).

# A ring of eight points, or one twice as long as wide, has about this. More is no better.
CLEAR_SHAPE = 0.7, 0.6, 0.6
# A round ring is this wide even under some noise, and one that is partly folded is not.
ROUND_WIDTH = 1.0
# A faint bar may be a real loop if it has half the life of the longest faint bar, near enough,
# and half the width and closure of a clear loop. With half of that it is noise.
TRACE_LIFE, TRACE_WIDTH, TRACE_CLOSURE = 0.45, 0.3, 0.3
# Below this life, bars come from rounding and near-ties.
NEGLIGIBLE_LIFE = 0.02
# A chance match comes apart as soon as the scale grows. So a match is looked at again at this
# multiple of its birth, or after this share of its life if that is sooner.
SECOND_LOOK_GROWTH, SECOND_LOOK_SHARE = 2, 1 / 3

# Verdicts.

# The retention below which a loop is lost, and below which it is weakened.
LOST_BELOW, WEAKENED_BELOW = 0.2, 0.5
# Where no bar is prominent, bars="auto" takes this many of the longest.
N_FALLBACK_BARS = 5

# The score.

# Added above and below, so that a lost loop scores 0.09 and no loop at all scores 1.
SMOOTHING = 0.1
# Noise alone changes a loop's shape by a tenth, so that much counts for nothing.
TOLERANCE = 0.1
# The credit at WEAKENED_BELOW, such that a single preserved loop scores at least 0.7.
CREDIT_IF_PRESERVED = 0.75
# The share of a loop's credit that goes only to a clean ring or a faithful copy. It breaks ties.
FINISH = 0.1
# Where nothing is prominent, this many of the longest bars together have this weight. It orders
# candidates, and still lets any embedding of a blob score over 0.9.
N_FAINT_BARS, FAINT_WEIGHT = 2, 0.01
