"""Which of the distinct labels stand for no group, and which are one label written two ways."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from .._runtime.alerts import warn_user

NOISE = -1
# What `astype(str)` and spreadsheets make of a missing value. Nobody names a group so.
MISSING = ("", "nan", "NaN", "NAN", "<NA>", "NaT", "N/A", "n/a", "#N/A")
# These may also be real: a treatment, North America.
PERHAPS_MISSING = ("None", "NA", "NONE", "na", "Nan", "null", "Null", "NULL", "?")
# Letters and genotypes, such as "Aa" and "AA", differ by case alone.
LETTER_OR_GENOTYPE = re.compile(r"(?i)([^\W\d])\1?")
# HDBSCAN's labels for rows with inf and with NaN.
HDBSCAN_CODES = (-2, -3)
# What surveys and instruments write for a missing number.
NINES = (-9, -99, -999, -9999)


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


def _replacing(changes: Mapping[Any, Any], name: str) -> str:
    return f"[{dict(changes)}.get(label, label) for label in {name}]"


def _as_noise(labels: Sequence[Any], name: str) -> str:
    code = str(NOISE) if isinstance(labels[0], str) else NOISE
    return _replacing(dict.fromkeys(labels, code), name)


def _noise_codes(labels: Sequence[Any], name: str) -> set[Any]:
    """-1, the NINES, and beside clusters that are counted from 0 or 1, HDBSCAN's."""
    numbers = {label: as_number(label) for label in labels}
    codes = {label for label, number in numbers.items() if number == NOISE}
    whole = {label: n for label, n in numbers.items() if n is not None and n.is_integer()}
    counted = sorted({n for n in whole.values() if n >= 0})
    if len(whole) < len(labels) or not counted:
        return codes
    # A scale, such as from -2 to 2, leaves no number out.
    is_scale = counted[-1] - min(whole.values()) < len(set(whole.values()))
    is_count = counted[0] <= 1 and counted[-1] - counted[0] < len(counted)
    known = () if is_scale else (*NINES, *HDBSCAN_CODES * is_count)
    codes |= {label for label, n in whole.items() if n in known}
    others = [label for label, n in whole.items() if n < 0 and label not in codes]
    if is_count and others:
        warn_user(
            f"{name} has the negative label {others[0]!r}, which is read as a group, while -1 is "
            f"none. If it marks noise too, give {_as_noise(others, name)}. If all are groups, "
            "renumber them from 0."
        )
    return codes


def _likeness(label: Any) -> str:
    text = (_text(label) or str(label)).removesuffix(".0")
    return text if LETTER_OR_GENOTYPE.fullmatch(text) else text.casefold()


def _warn_of_spellings(labels: Sequence[Any], name: str) -> None:
    if doubtful := [label for label in labels if _text(label) in PERHAPS_MISSING]:
        warn_user(
            f"{name} has the label {doubtful[0]!r}, which is read as a group. If it marks a "
            f"missing label, give {_as_noise(doubtful, name)}. If it is a group, rename it."
        )
    alike = defaultdict(list)
    for label in sorted(labels, key=repr):
        alike[_likeness(label)].append(label)
    if twins := {label: each[-1] for each in alike.values() for label in each[:-1]}:
        first, second = next(iter(twins.items()))
        warn_user(
            f"{name} has both {first!r} and {second!r}, which differ only in letter case or type, "
            f"but are read as two groups. If they are one, give {_replacing(twins, name)}. If not, "
            "rename one."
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
