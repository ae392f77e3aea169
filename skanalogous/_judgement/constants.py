"""Every tuned constant of the package, with its reason."""

# Prominence rises from 0 to 1 between these lengths, as shares of the data's scale...
SHORT, LONG = 0.2, 0.5
# (The rise starts only here for a bar whose ratio death / birth is ordinary for the noise.)
SHORT_IF_ORDINARY = 0.35
# ... or between these chances that noise has such a ratio in any bar.
LIKELY, UNLIKELY = 1e-2, 1e-4
# An open arc has a loop too, born when its gap is bridged. So a loop's length counts not at
# all up to the first of these ratios death / birth, and in full from the second.
ARC, RING = 1.25, 1.5
# What log(death / birth) averages in noise, and how many bars that belief is worth.
TYPICAL_LOG_RATIO, PRIOR_WEIGHT = 0.08, 3

# Where no bar is prominent, bars="auto" takes this many of the longest.
N_FALLBACK_BARS = 5

# The retention below which a loop is lost, and below which it is weakened.
LOST_BELOW, WEAKENED_BELOW = 0.2, 0.5
# A life of this share of the data's scale is as good as any longer one.
FULL_LIFE = 0.7

# Added above and below in the score, so that faint bars count for little and none at all score 1.
SMOOTHING = 0.1
