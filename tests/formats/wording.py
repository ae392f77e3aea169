"""A stored report prints in today's words. Only these phrases differ from what it printed."""

REWORDED = {
    ", H1 over F2": "",
    "Best: plane, with 1 more at the same score": "Tied for the best score: plane, noise",
    "No bar of X": "No loop of X",
    "with cover radius 0.326": "each row within 0.326 of one",
    "Its bars' ends": "Births and deaths",
    "Its bars&#x27; ends": "Births and deaths",
}


def words(text):
    """Line by line. The width of a column follows from its words."""
    return [line.split() for line in text.splitlines()]


def reworded(text):
    text = text.replace("X bar ", "faint loop " if "No bar of X" in text else "loop ")
    for old, new in REWORDED.items():
        text = text.replace(old, new)
    return words(text)
