"""Which group of one set of rows is which of another. docs/methods/two_sets.md has the formulas.

`lists` finds and weighs neighbours, `shares` sums those by group, and `pairs` reads the partners
from the sums. `drift` pairs groups that have moved, `shift` proposes shifts between the sets, and
`matching` runs it all. `findings` has the words.
"""
