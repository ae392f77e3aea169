"""Which of the distinct labels stand for no group, and which are one label written two ways."""

from collections import defaultdict
from collections.abc import Sequence
from numbers import Real
from typing import Any

from .._runtime.alerts import warn_user

NOISE = -1
# What `astype(str)` and spreadsheets make of a missing value. Nobody names a group so.
MISSING = ("", "nan", "NaN", "NAN", "<NA>", "NaT", "N/A", "n/a", "#N/A")
# These may also be real: a treatment, North America.
PERHAPS_MISSING = ("None", "NA", "null", "NULL", "?")
# Letters and genotypes, such as "Aa" and "AA", differ by case alone.
MOST_LETTERS_OF_A_CODE = 2


def _text(label: Any) -> str | None:
    """Without spaces at its ends, and with single ones inside."""
    if isinstance(label, bytes):
        label = label.decode(errors="replace")
    return " ".join(label.split()) if isinstance(label, str) else None


def as_number(label: Any) -> float | None:
    """Also after `labels.astype(str)`, or a trip through a text file."""
    try:
        return float(label) if isinstance(label, Real | str | bytes) else None
    except (OverflowError, ValueError):
        return None


def _replacing(labels: Sequence[Any], name: str) -> str:
    code = str(NOISE) if isinstance(labels[0], str) else NOISE
    return f"[{code!r} if label in {list(labels)} else label for label in {name}]"


def _noise_codes(labels: Sequence[Any], name: str) -> set[Any]:
    """-1; and beside clusters that are counted from 0 or 1, any negative number, as HDBSCAN's."""
    numbers = {label: as_number(label) for label in labels}
    codes = {label for label, number in numbers.items() if number == NOISE}
    whole = {label: n for label, n in numbers.items() if n is not None and n.is_integer()}
    counted = sorted({n for n in whole.values() if n >= 0})
    others = [label for label, n in whole.items() if n < NOISE]
    is_count = len(counted) > 1 and counted[0] <= 1 and counted[-1] - counted[0] < len(counted)
    if not (others and is_count and len(whole) == len(labels)):
        return codes
    if counted[-1] - min(whole.values()) >= len(set(whole.values())):
        return codes | set(others)
    warn_user(
        f"{name} runs from {min(whole.values()):g} to {counted[-1]:g}. Only -1 is read as no "
        f"group. If {others} mark noise too, give {_replacing(others, name)}. If -1 is a group, "
        "renumber the labels from 0."
    )
    return codes


def _warn_of_spellings(labels: Sequence[Any], name: str) -> None:
    if doubtful := [label for label in labels if _text(label) in PERHAPS_MISSING]:
        warn_user(
            f"{name} has the label {doubtful[0]!r}, which is read as a group. If it marks a "
            f"missing label, give {_replacing(doubtful, name)}. If it is a group, rename it."
        )
    alike = defaultdict(list)
    for label in labels:
        text = _text(label) or str(label)
        alike[text.casefold() if len(text) > MOST_LETTERS_OF_A_CODE else text].append(label)
    if twins := next((each for each in alike.values() if len(each) > 1), None):
        warn_user(
            f"{name} has both {twins[0]!r} and {twins[1]!r}, which differ only in letter case or "
            "type, but are read as two groups. If they are one, give "
            f"[str(label).lower() for label in {name}]. If not, rename one."
        )


def groups_of_spellings(labels: Sequence[Any], name: str) -> dict[Any, Any]:
    """By each of the distinct labels, the one that names its group. Those in no group are left out.

    Labels that differ only in spaces are one group, under the shortest of them.
    """
    present = [label for label in labels if _text(label) not in MISSING]
    codes, shortest, groups = _noise_codes(present, name), dict[str, Any](), {}
    for label in sorted(present, key=lambda label: (len(str(label)), str(label))):
        if label not in codes:
            text = _text(label)
            groups[label] = label if text is None else shortest.setdefault(text, label)
    _warn_of_spellings([*dict.fromkeys(groups.values())], name)
    return groups
