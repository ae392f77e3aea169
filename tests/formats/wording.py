"""A stored report prints in today's words. Only these phrases differ from what it printed."""

import re

REWORDED = {
    ", H1 over F2": "",
    "Best: plane, with 1 more at the same score": "Tied for the best score: plane, noise",
    "1 split, 2 merged": "2 merged, 1 split",
    "Y cuts it where X has no gap.": "Y cuts it where X has neither a gap nor a valley.",
    "No bar of X": "No loop of X",
    "with cover radius 0.326": "each row within 0.326 of one",
    "Its bars' ends": "Births and deaths",
    "Its bars&#x27; ends": "Births and deaths",
    # The remarks on one embedding stand together.
    "scrambled: lost cluster 0.\nwound: it draws 1 loop that X lacks.": (
        "wound: it draws 1 loop that X lacks.\nscrambled: lost cluster 0."
    ),
}


def words(text):
    """Line by line. The width of a column follows from its words."""
    return [line.split() for line in text.splitlines()]


def without_rows_of_folds(text):
    return re.sub(r"(folded onto itself), as at rows \d+ and \d+", r"\1", text)


def reworded(text):
    text = without_rows_of_folds(text)
    # This note is no longer printed.
    text = re.sub(r"X has faint holes, which may be noise[^:]*:[^.]*\.\n?", "", text)
    text = re.sub("(?<!with )X bar ", "faint loop " if "No bar of X" in text else "loop ", text)
    for old, new in REWORDED.items():
        text = text.replace(old, new)
    return words(text)
