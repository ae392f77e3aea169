"""The thresholds behind phases, each with its reason."""

# Which edges and rows a phase is computed on.

# A phase is told apart from those of at most this many other bars, the longest.
MOST_OTHER_BARS = 7
# Another bar is an object of its own, and not noise, if it is at least this share as long.
OTHER_LOOP_LENGTH = 0.25
# A row has nothing to do with a loop from this many times the length of the edges in use.
REACH = 2.0
# A class counts as torsion unless it has infinite order for this share of its bar's life.
FREE_SHARE = 0.9
# Where in its life a bar is smoothed: at the first of these shares at which that can be done.
# By the first, strands that run side by side, as working days and weekends do, have mostly joined.
SHARES_OF_LIFE = (0.7, 0.5, 0.35, 0.2, 0.1, 0.0)

# Which rows are separate objects.

# A component with fewer vertices than this share of a loop's is no object of its own.
STRAY_SHARE = 0.02
SMALLEST_OBJECT = 4
# Two loops are separate objects if the gap between them is this many times the gaps within them,
# and less than this share of the other's vertices are in touch with the first.
SEPARATION, CONTACT_SHARE = 1.2, 0.5

# Rows hang from a loop, and are no part of it, where one of N_STEPS arcs has this many times the
# rows of a typical one, and the phase nearly stands still there.
PEAK_DENSITY = 10
# That is below this share of its usual pace, at such a peak and at one PEAK_DENSITY times as high.
# Through a dense place on the loop itself, the phase runs at 0.6 of that pace or more.
SLOW = 0.25, 0.8

# Smoothing.

# Of the residual, against the first. It leaves the phases good to far less than a degree.
TOLERANCE = 1e-9
# The solver gives up after this many steps for each vertex. Without rounding, one would suffice.
MOST_STEPS_PER_VERTEX = 10
# One form is subtracted from another that holds more than this much of it. Two holes that share
# a wall hold up to a half of each other, and a sum of a torus's two angles holds all of each.
MIXED_ABOVE = 0.6
# The affinity of the longest edge, as a share of the shortest's.
LEAST_AFFINITY = 0.05
# A slope is measured over at least this share of the longest edge, as short edges are mostly noise.
SHORTEST_RUN = 0.1
# A bound on the change in an edge's weight, which keeps the second solve well conditioned.
MOST_STIFFENING = 1000

# New rows, and following one phase along another.

# A new row takes the mean phase of this many fitted rows.
N_NEIGHBOURS = 10
# One phase is followed along another in this many steps, which can tell a winding up to 11.
N_STEPS = 24
# From this `Winding.coherence` on, one phase is taken to follow the other.
COHERENT = 0.5
# Two phases with this `Winding.coherence` are one coordinate.
CLOSELY = 0.8
