"""Print the manual's tables of how well scores and words judge embeddings of known clusters.

    python judge_clusters.py [--peers] [FOLDER ...]

Each FOLDER, by default cluster_trials/data under SKANALOGOUS_DATA, has trials. Their truth is
read by cluster_trials/judge.py, which comes with them. The peers need zadu, and take long.
"""

import argparse
import importlib
import os
import sys
import warnings
from pathlib import Path

import numpy as np
from clusters import print_table

from skanalogous import compare_clusters

OURS = {"clusters": '`part="clusters"`', "default": "the default score"}
PEERS = {
    "neighbours": "trustworthiness with continuity",
    "steadiness": "ZADU's steadiness and cohesiveness",
    "distances": "rank correlation of distances",
}
RIGHT_WORDS = {"kept": "preserved", "merged": "merged", "split": "split", "scrambled": "lost"}


def main() -> None:
    trials = Path(os.environ["SKANALOGOUS_DATA"], "cluster_trials")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=[trials / "data"])
    parser.add_argument("--peers", action="store_true")
    arguments = parser.parse_args()
    sys.path.insert(0, str(trials))
    judge = importlib.import_module("judge")
    warnings.simplefilter("ignore")
    for folder in arguments.folders:
        print(folder.name)
        rows = []
        for key, name in (OURS | PEERS if arguments.peers else OURS).items():
            by_data = judge.leads(folder, judge.SCORES[key])
            leads = np.concatenate(list(by_data.values()))
            clear = {k: np.mean(np.array(v) > judge.CLEAR_LEAD) for k, v in by_data.items() if v}
            worst = min(clear, key=clear.__getitem__)
            shares = (f"{np.mean(leads > least):.3f}" for least in (0, judge.CLEAR_LEAD))
            rows.append([name, str(len(leads)), *shares, f"{worst}: {clear[worst]:.2f}"])
        print_table(["score", "pairs", "any lead", "clear lead", "worst data set"], rows)
        rows = []
        for known, said in judge.verdicts(folder, compare_clusters).items():
            if right := RIGHT_WORDS.get(known.removeprefix("real, ")):
                others = ", ".join(f"{n} {word}" for word, n in said.items() if word != right)
                rows.append([known, f"{said[right]} of {said.total()}", others])
        print_table(["truth", "right words", "others"], rows)


if __name__ == "__main__":
    main()
