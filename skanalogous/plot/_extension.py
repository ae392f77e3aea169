"""One extension, over the parameters of its target."""

from collections import defaultdict
from typing import Any, Self

import numpy as np

from .._checks.arguments import check_choice, check_count
from .._drawing.canvas import (
    fit_legend,
    fit_text,
    key,
    new_axes,
    pyplot,
    set_title,
    show_message,
    symbol_keys,
)
from .._drawing.margins import make_room
from .._drawing.style import DARK_GREY, GREY, INK, SMALL, WASH, colour_of, hatched, shade, tint
from .._drawing.text import in_points
from .._runtime.facade import core_of
from .._runtime.text import one_line
from ..matching import Extension
from ._bars import Ruler, draw_spans
from ._reading import (
    check_match,
    describe,
    extensions_of,
    fitted_matcher,
    in_order_of_interest,
    stops,
)

# Each parameter costs a sweep of the target.
MOST_PARAMETERS = 60
HEIGHT = 0.55
# In points, how much wider than the panel its legend may be.
GUTTER = 36
# A legend under the axis and its label.
BELOW: dict[str, Any] = {
    "loc": "upper center",
    "bbox_to_anchor": (0.5, 0),
    "frameon": False,
}

Roles = dict[str, dict[int, list[tuple[float, float]]]]


def _roles(extension: Extension, ruler: Ruler) -> Roles:
    """Over which ranges each bar is in the baseline, and in an offset."""
    changes = extension.changes
    if len(changes) > MOST_PARAMETERS:
        changes = changes[np.linspace(0, len(changes) - 1, MOST_PARAMETERS).astype(int)]
    roles: Roles = {"offset": defaultdict(list), "baseline": defaultdict(list)}
    for start, stop in zip(changes, [*changes[1:], np.inf], strict=False):
        classes = extension.at(start)
        baseline = extension.baseline if start == extension.birth else classes.baseline or {}
        members = {"offset": set().union(*classes.offsets), "baseline": set(baseline)}
        for role, bars in members.items():
            for bar in bars:
                spans = roles[role][bar]
                first = spans.pop()[0] if spans and spans[-1][1] == start else start
                spans.append((first, min(stop, ruler.ends[bar])))
    return roles


class ExtensionDisplay:
    """What one bar becomes, at each scale of the other side.

    Each row is a bar of the other side. A line marks the scale at which the loop arrives there.
    From then on, a bar is coloured where the loop goes around it, which makes it part of the
    *baseline*. It is pale where the loop may go around it or not, which makes it part of an
    *offset*. Where the answer changes more than 60 times, it is read at 60 of those scales. Make
    one with `from_estimator`, or from the result of `~skanalogous.matching.extend_bar`.

    Parameters
    ----------
    extension : Extension or None
        None draws an empty frame.
    index : int, default=0
        The match's place in ``matches_``, which decides its colour.
    side : str, default="the target"
        The target's name.
    title : str, optional
    lost : bool, default=False
        Hatch the baseline, as it is too short to count.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes
    legend_ : matplotlib Legend or None
    bars_ : list of int
        The target's bars that were drawn, from the top.

    Examples
    --------
    >>> from skanalogous import PersistentExtension
    >>> from skanalogous.datasets import make_circle
    >>> X = make_circle(100, random_state=0)
    >>> ExtensionDisplay.from_estimator(PersistentExtension().fit(X, 2 * X)).bars_[0]
    0
    """

    def __init__(
        self,
        extension: Extension | None,
        *,
        index: int = 0,
        side: str = "the target",
        title: str | None = None,
        lost: bool = False,
    ) -> None:
        self.extension, self.index, self.side = extension, index, side
        self.title, self.lost = title, lost

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        match: int | None = None,
        *,
        side: str | None = None,
        max_bars: int = 15,
        legend: bool = True,
        ax: Any = None,
    ) -> Self:
        """Plot the extension of one of a fitted estimator's matches.

        Parameters
        ----------
        estimator
            As for `MatchingDisplay.from_estimator`.
        match : int, optional
            An index into ``matches_``. By default the first that is no noise.
        side : {"X", "Y", "cross"}, optional
            The extension's target. By default "Y", or "X" where the bar was selected in Y.
        max_bars, legend, ax
            As for `plot`.

        Returns
        -------
        ExtensionDisplay
        """
        pyplot()
        matches = fitted_matcher(estimator).matches_
        if match is None and not matches:
            return cls(None).plot(ax, max_bars=max_bars, legend=legend)
        if match is None:
            match = in_order_of_interest(matches)[0]
        index = check_match(match, "match", len(matches))
        chosen = matches[index]
        extensions = extensions_of(chosen)
        side = (
            list(core_of(chosen).ends)[-1]
            if side is None
            else check_choice(side, "side", extensions)
        )
        lost = not stops(chosen)[side].bars
        display = cls(extensions[side], index=index, side=side, title=describe(chosen), lost=lost)
        return display.plot(ax, max_bars=max_bars, legend=legend)

    def plot(self, ax: Any = None, *, max_bars: int = 15, legend: bool = True) -> Self:
        """Draw the extension.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            By default, a new figure.
        max_bars : int, default=15
            The most rows. The baseline's bars come first, then the offsets', then other bars,
            each from the longest.
        legend : bool, default=True

        Returns
        -------
        self
        """
        check_count(max_bars, "max_bars", 1)
        self.ax_ = ax = new_axes(7, 4) if ax is None else ax
        self.figure_, self.legend_, self.bars_ = ax.figure, None, list[int]()
        set_title(ax, self.title or "", pad=18)
        extension, side = self.extension, one_line(self.side)
        if extension is None:
            ax.set(xticks=[], yticks=[])
            show_message(ax, "no matches")
            return self
        ruler = Ruler(extension.target, [extension.birth])
        ruler.set_up(ax)
        label = f"scale in {side}, for the bar taken at {extension.psi:.3g}"
        fit_text(ax, ax.xaxis.label, [label])
        keys = self._draw_rows(extension, ruler, max_bars)
        if extension.exists:
            self._mark_birth(extension, ruler)
            if not self.bars_:
                show_message(ax, f"{side} has no bars")
        else:
            show_message(ax, f"it never closes in {side}")
        if legend and keys:
            keys += symbol_keys([ruler.endless or ""])
            width = in_points(ax.figure, ax.bbox.width) + GUTTER
            self.legend_ = fit_legend(ax, keys, width, 2 if len(keys) > 3 else 3, **BELOW)
            # Beneath the ticks and the axis label, which may have taken more lines.
            gap = SMALL * (4 + 1.4 * ax.get_xlabel().count("\n"))
            self.legend_.borderaxespad = gap / self.legend_.prop.get_size()
        make_room([ax])
        return self

    def _draw_rows(self, extension: Extension, ruler: Ruler, max_bars: int) -> list[Any]:
        """Gives the legend's entries."""
        ax, roles, n_bars = self.ax_, _roles(extension, ruler), len(extension.target)
        ranked = [*sorted(roles["baseline"]), *sorted(roles["offset"]), *range(n_bars)]
        self.bars_ = bars = list(dict.fromkeys(ranked))[:max_bars]
        ruler.draw(ax, bars, range(len(bars)), HEIGHT / 3, facecolor=shade(GREY), gid="bars")
        ax.set_yticks(range(len(bars)), [f"bar {bar}" for bar in bars], fontsize=SMALL)
        ax.tick_params(axis="y", length=0)
        ax.set_ylim(max(len(bars), 6) - 0.3, -0.8)
        if n_bars > len(bars):
            ax.set_ylabel(f"{len(bars)} of {n_bars:,} bars", color=shade(DARK_GREY))
        colour, keys = colour_of(self.index), []
        styles: dict[str, dict[str, Any]] = {
            "baseline": {"facecolor": colour, "zorder": 3},
            "offset": {"facecolor": tint(colour), "zorder": 2},
        }
        if self.lost:
            styles["baseline"] |= hatched(colour)
        labels = {
            "baseline": "baseline: " + ("too short to count" if self.lost else "what it becomes"),
            "offset": "offset: an optional part",
        }
        for role, style in styles.items():
            spans = [(*s, row) for row, bar in enumerate(bars) for s in roles[role].get(bar, [])]
            if spans:
                # An offset is taller, so that it shows behind the baseline on the same bar.
                height = HEIGHT * (1.4 if role == "offset" else 1)
                starts, ends, rows = np.transpose(spans)
                draw_spans(ax, starts, ends, rows, height, gid=role, **style)
                keys.append(pyplot().Rectangle((0, 0), 1, 1, label=labels[role], **style))
        return [*keys, key("not involved", color=shade(GREY), linewidth=3)] if bars else []

    def _mark_birth(self, extension: Extension, ruler: Ruler) -> None:
        ax, birth = self.ax_, extension.birth
        ax.axvspan(ax.get_xlim()[0], birth, color=shade(WASH), linewidth=0, zorder=0)
        ax.axvline(birth, color=shade(INK), linewidth=0.9, zorder=4, gid="birth")
        ax.text(
            birth,
            1.01,
            f"it arrives at {birth:.3g}" + ", already filled in" * (extension.partner is None),
            transform=ax.get_xaxis_transform(),
            ha="left" if birth < ruler.low + 0.5 * ruler.span else "right",
            va="bottom",
            fontsize=SMALL,
        )
