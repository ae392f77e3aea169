"""Text that is drawn as it was written, and its lines within a width. Widths are in points."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from .._runtime.text import one_line

# Neither mathtext nor TeX may read a user's text, whatever the rcParams say.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
# The lines that one name or remark may take, and more characters than a line ever has.
MOST_LINES, LONGEST_LINE = 3, 300

Measure: TypeAlias = Callable[[str], float]


def lines_of(name: Any) -> list[str]:
    """A user's text for a title, where a few line breaks of their own are kept."""
    lines = str(name).splitlines()
    return [*map(one_line, lines)] if 0 < len(lines) <= MOST_LINES else [one_line(name)]


def in_points(figure: Any, pixels: float) -> float:
    return 72 * pixels / figure.dpi


def measurer(figure: Any, renderer: Any = None, **font: Any) -> Measure:
    """What gives the width of a line in that font."""
    from matplotlib.text import Text

    probe = Text(figure=figure, **LITERAL | font)

    @cache
    def measure(line: str) -> float:
        probe.set_text(line)
        return in_points(figure, probe.get_window_extent(renderer).width)

    return measure


def _most_that_fit(part: Callable[[int], str], most: int, width: float, measure: Measure) -> int:
    """The largest count up to `most` whose `part` fits, and at least 1."""
    count = most = min(most, LONGEST_LINE)
    # Measuring is slow, and widths are nearly in proportion to counts.
    for _ in range(2):
        count = max(1, min(most, int(count * width / (measure(part(count)) or 1))))
    while count < most and measure(part(count + 1)) <= width:
        count += 1
    while count > 1 and measure(part(count)) > width:
        count -= 1
    return count


def _fits(line: str, width: float, measure: Measure) -> bool:
    return len(line) <= 1 or (len(line) <= LONGEST_LINE and measure(line) <= width)


def without_middle(text: str, n_kept: int) -> str:
    """Long names often differ only at their end, so the middle goes."""
    return f"{text[: (n_kept + 1) // 2]}…{text[len(text) - n_kept // 2 :]}"


def shortened(text: str, width: float, measure: Measure) -> str:
    if _fits(text, width, measure):
        return text
    n_kept = _most_that_fit(lambda n: without_middle(text, n), len(text) - 1, width, measure)
    return without_middle(text, n_kept)


def _first_line(text: str, width: float, measure: Measure) -> str:
    """It ends with a clause, a word, a part of a name such as a path, or else anywhere."""
    n = _most_that_fit(lambda n: text[:n], len(text), width, measure)
    for end in ("; ", ", "):
        if (clause := text.rfind(end, 0, n + 1) + 1) > n / 2:
            return text[:clause]
    space, mark = text.rfind(" ", 0, n + 1), 1 + max(text.rfind(c, 0, n) for c in "_-/,")
    if space > n / 2 or (space > 0 and _fits(text[space:].split()[0], width, measure)):
        return text[:space]
    return text[: mark if mark > n / 2 else n]


def wrapped(text: str, width: float, measure: Measure, most_lines: int = MOST_LINES) -> list[str]:
    """The last line is `shortened` if it has to be."""
    lines: list[str] = []
    while len(lines) < most_lines - 1 and not _fits(text, width, measure):
        lines.append(_first_line(text, width, measure))
        text = text[len(lines[-1]) :].lstrip()
    return [*lines, shortened(text, width, measure)]
