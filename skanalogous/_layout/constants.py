"""Every tuned constant of the judgement of layout, with its reason.

They were chosen on nine shapes in one piece, twelve real tables, and the trials of clusters and
loops. A weight of 1 is that of one vertex's edges, or of one perfectly smooth mode.
"""

# Modes.

# A sheet shows its width among so many modes. With more, a slight blur passes for a fold.
N_MODES = 8
# The modes are found between so many patches, as this many times as many, and smoothed so often.
MODE_PATCHES, SPARE_MODES, SMOOTHING_STEPS = 128, 4, 10
# The best mode of pure noise in 30 or more columns has up to this smoothness, and no weight.
NOISE_SMOOTHNESS = 0.6
# The weight rises with this power, so that a round blob in ten columns has next to none.
WEIGHT_POWER = 4
# In data of one piece, the two slowest modes weigh at least this. Faint classes among many columns
# are no smoother than noise, and a picture has room for two modes. It ranks, and gives no word.
LEAST_WEIGHT = 0.007
# The weight that counts as kept in any case: in data of one piece, and where X has several clusters
# or is a ring. Much of what there is to keep is then judged by the other factors.
PRIOR, PRIOR_WITH_MORE = 0.3, 3.0

# Folds.

# The share of its smoothness at which a mode's credit starts, and is full. A mode that two layers
# of a fold disagree on keeps about half, and one that Y draws with other noise nearly all.
MODE_CREDIT = 0.55, 0.97
# The credit for these shares of the weight. One column of a swiss roll keeps 0.3, and a random
# projection of a curve 0.1, which is still better than a curve that is cut in two.
KEPT, CREDIT = (0, 0.1, 0.35, 1), (0, 0.15, 0.25, 1)
# A fold is told once it costs a cluster this much weight, or the layout this share.
FOLDED_WEIGHT, FOLDED_SHARE = 0.6, 0.1
# Between these squared steps of the lost modes, a row's neighbour becomes a stranger.
STRANGER = 0.1, 0.6
# A folded place is scrambled if Y keeps less than this share of its rows' edges short.
SCRAMBLED_BELOW = 0.6

# Tears.

# Distances along a graph are measured between so many patches, of at least so many vertices.
PATH_PATCHES, PATCH_SIZE = 64, 8
# A step between two patches is as long as the weight of their edges to minus this power. At 1, a
# thin place that chance leaves in a curve often passes for a tear. At 0.65, narrow tears pass.
PATH_POWER = 0.85
# An edge is short if no more than the first share of the rows is nearer, beyond a row's own
# neighbours, and long from the second. A noisy curve has edges that span a tenth of it.
SHORT = 0.06, 0.2
# Tears are sought between so many regions, which long edges join with this share of their weight.
N_REGIONS, LONG_EDGE_SHARE = 24, 0.01
# Times a cut's variance, the weight that it keeps in any case. So a gap of X is no tear.
CUT_PRIOR = 1.0
# The share of a cut's weight that is left where a tear is complete, and where it begins. A sheet
# that is unrolled keeps about half of the cut through its short circuits.
TORN = 0.05, 0.4
# A tear is told from this severity on, if it pulls off this share of its cluster. Isomap draws the
# sparse end of a sheet in streaks that have less.
TORN_FROM, TORN_SHARE = 0.8, 0.03
# All tears together cost at most the first share, and half of that where they pull off the second
# share of the rows. It is little, since t-SNE and UMAP tear most real data, and yet keep it well.
MOST_FOR_TEARS, HALF_OF_THAT_AT = 0.15, 0.1
# Where folds cost this share, they give the word. A folded cluster then has no tear that is told,
# since rows that land between two neighbours make even a projection seem to part them.
FOLDS_OUTWEIGH = 0.2

# Harm that clusters or loops have charged for.

# It costs this share again, so that two embeddings which lose the same loop are still ranked.
CHARGED_AGAIN = 0.1
# A fold or tear lies on a loop if its function has this share of its variance on the loop's cycle.
ON_LOOP = 0.25

# A faint loop, in the plane of the two slowest modes.

# Its hole reaches to this share of the median radius, and holds at most that share of the rows. A
# disc has a fifth of them there. Four more rows are counted, as few rows leave a hole by chance.
HOLE_RADIUS, MOST_IN_HOLE, ROWS_BY_CHANCE = 0.6, 0.03, 4
# Its thinnest place has this share of the usual weight. A swiss roll's short circuits have less.
THINNEST = 0.01
# The third mode is this many times as rough as the second. On a perfect ring that is 4.
NEXT_MODE = 1.8
# An embedding that shows the loop no better than X does needs this share of that evidence.
ENOUGH_IN_Y = 0.5
# It is drawn as a ring whose radius varies by this share, since a perfect circle has ties.
THICKNESS = 0.05

# The report.

# The places that one remark names, each with at least this share of the worst one's harm.
MOST_PLACES, LEAST_OF_WORST = 3, 1 / 3
# Without labels, places are told apart, and a picture is coloured, by so many patches.
N_PLACES = 16
