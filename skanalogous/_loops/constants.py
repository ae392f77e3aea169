"""The tuned constants of prominence, verdicts and the score. docs/methods/loops.md has formulas.

Lengths are shares of a size, which is the root-mean-square distance. A round ring dies at 1.22.
Where the code says "half" or "twice", it means no more than that, and nothing was tuned.
"""

# Prominence.

# A bar is unusual if noise has so high a death / birth in one sample of a thousand.
CHANCE = 1e-3
# A bar is long from here on. The holes in a sheet, and that of a swiss roll, stay below it.
LONG = 0.25
# A component with fewer rows than this needs a longer bar, by this power of its share of them.
# That keeps the chance holes of blobs, and of the clumps that t-SNE and UMAP draw, below LONG.
MANY_ROWS, FEW_ROWS_POWER = 100, 0.25
# The power of a loop's closure, for a component with none of the rows and for one with all.
LEAST_POWER, MOST_POWER = 0.5, 2
# A component with this share of the data's size counts as all the data.
NEARLY_ALL = 0.9
# A loop of four or five hops dies at two hops. Up to that ratio, a bar may be due to sampling.
COARSE_RATIO = 2.2
# One component has at most this many coarse loops. More are the mesh of a thinly sampled space.
MOST_COARSE = 10
# A loop takes about this many rows, so the bars beyond that many give the noise floor...
ROWS_PER_LOOP = 8
# ... unless they are so few that each could be a ring of cluster centres.
FEWEST_FOR_NOISE_FLOOR = 25

# The law of noise, which `Barcode.pvalues` rests on too.

# What log(death / birth) averages in noise, and how many bars that belief is worth.
TYPICAL_LOG_RATIO, PRIOR_WEIGHT = 0.08, 3
# A bar whose ratio has less than this chance is left out of the estimate of that average.
OUTLYING = 1e-2

# Retention and verdicts.

# The life, and the width and closure, of a ring twice as long as wide. More is no better.
CLEAR_LIFE, CLEAR_SHARE = 0.7, 0.6
# The retention below which a loop is lost, and below which it is weakened.
LOST_BELOW, WEAKENED_BELOW = 0.2, 0.5
# Noise can leave a real loop with only this share of the life of its own longest bar, and of the
# closure of a clear loop.
CREDIBLE_SHARE = 0.4
# The most that a torn or pinched loop retains. Its credit is then about a half.
DAMAGED = 0.4
# Two loops on one ring are compared at this many places, each this share of its diameter wide.
N_PLACES, PLACE_WIDTH = 8, 0.25
# A lower roundness gets a remark. A perfect circle among other rows can have as little as √3 / 2.
ROUND_ENOUGH = 0.85
# The longest faint bar counts as at least this long, so that rounding cannot make it.
SHORTEST_FAINT = 0.01
# Where no bar is prominent, bars="auto" takes this many of the longest.
N_FALLBACK_BARS = 5
# Lengths and angles that differ by less than this are tied. Rounding stays far below it, and rows
# hardly ever come so near by chance.
NEAR_TIE = 1e-9

# The score.

# Added above and below, so that a lost loop scores 0.09 and no loop at all scores 1.
SMOOTHING = 0.1
# A loop that keeps this share of its shape is unchanged, as noise alone takes the rest.
UNCHANGED = 0.9
# The share of a loop's credit that rests on its roundness. It breaks ties.
ROUNDNESS_WEIGHT = 0.1
# What all the faint bars of X weigh together: a tenth of SMOOTHING.
FAINT_WEIGHT = 0.01
# In the default score, the weight of a faint loop that the neighbour graph confirms. Losing it
# leaves a third of the score, as few rows can confirm one by chance.
CONFIRMED_WEIGHT = 0.2
# There an invented loop weighs its share of the rows to this power. So a ring in place of one of
# five clusters costs less than merging two of them.
SIZE_POWER = 2
# A loop of X with less prominence than the first, and less of the rows than the second, does not
# count. About one sheet or blob in 200 has such a hole, which would outweigh its whole layout.
SURE, SMALL_HOLE = 0.5, 0.1
# The credit at WEAKENED_BELOW, such that preserved loops score at least 0.7, round or not.
CREDIT_IF_PRESERVED = 0.78
# What is left of the credit of a merged loop. Two such earn more than a whole one and a torn one.
CREDIT_IF_MERGED = 0.85

# Advice.

# Where no loop shows, a column with this many times the spread of a typical one may be why.
UNEVEN_COLUMNS = 3
