"""Print how often `Barcode.pvalues` is small for the bars of noise.

python examples/benchmarks/noise_law.py
"""

import numpy as np
from common import print_table

from skanalogous.homology import RipsFiltration

SEEDS = range(1000, 1200)


def main() -> None:
    rows = []
    for n_points in (60, 300):
        squares = (np.random.default_rng(seed).random((n_points, 2)) for seed in SEEDS)
        pvalues = np.concatenate([RipsFiltration(X).barcode().pvalues for X in squares])
        rows.append([str(n_points), f"{len(pvalues):,}", f"{np.mean(pvalues < 0.05):.1%}"])
    print_table(f"{len(SEEDS)} samples of the unit square", ["points", "bars", "p < 0.05"], rows)


if __name__ == "__main__":
    main()
