"""The tuned constants by which a loop's rows are followed, to find tears, pinches and windings."""

import math

# The rows along a loop.

# A row's place on a loop is read from this many points along its cycle.
N_CYCLE_POINTS = 24
# A summary counts a loop's rows if a rough count is below this share of all. A torus has more.
FEW_ROWS = 0.2

# Tears and pinches.

# The loop is examined on this many rows, and a tear or a pinch on this many around it.
N_SAMPLED, N_AROUND_TEAR, N_AROUND_PINCH = 96, 64, 32
# Rows within this share of the sample on either side are neighbours on the loop.
NEIGHBOURING = 1 / 24
# A tear is a gap of half a radius, and twice as wide as the loop's own gap at that place.
NARROWEST_TEAR, TEAR_STRETCH = 0.35, 2.0
# Fewer rows than this that land elsewhere together are misplaced, and tear nothing.
FEWEST_BESIDE_TEAR = 3
# The sample is in its true order if at most this share of its steps is as long as a tear.
CLEAN_SHARE = 1 / 6
# A pinch brings rows a quarter turn apart to within a fifth of a radius, and five times nearer.
FAR_APART, WIDEST_PINCH, PINCH_SQUEEZE = math.tau / 4, 0.14, 5.0
# Pinches within this angle of a worse one, on both strands, are the same place.
SAME_PLACE = math.tau / 8
# A loop is folded, rather than pinched here and there, once this share of its rows is pinched.
FOLDED_SHARE = 0.5
# A ring holds a loop if at most this share of the loop's rows is this many times as far from it as
# the median row, as noise puts 4%. That reach is kept between the widths of a pinch and a tear.
ASTRAY_SHARE, ASTRAY_STRETCH = 0.1, 3.0
# Nothing of a loop's order is left below this `order_of`, which is 0 by chance and 1 at best.
LEAST_ORDER = 0.2
# Where neighbours are not even half as far apart as others, most of any distance is noise.
NOISY_CONTRAST = 0.5

# Windings.

# Once around a hole that fills in at d is about 3.6 d long. Twice is never as short as this.
SHORTEST_DOUBLE_WINDING = 4.5
# A loop winds only around a bar that lives for this share of the loop's size.
SHORTEST_WOUND_BAR = 0.35
# A partner that lives for less than this share of such a bar was met by chance.
CHANCE_PARTNER = 0.25
# A winding is looked for around this many bars, and along this many rows.
MOST_WOUND_BARS = 16
N_FOLLOWED = 128
# From this `Vote.agreement` on, rows go around a loop. A fifth of them may be misplaced.
AGREED = 0.4
