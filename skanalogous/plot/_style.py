"""Colours and symbols, so that a match looks the same in every plot."""

from typing import Any

# Okabe and Ito's colours without their yellow, and two of Tol's: safe for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255")
SHAPES = "osDphP*d"
INK, DARK_GREY, GREY = "#222222", "#666666", "#B4B4B4"
SMALL = 9

_HOLLOW = {"markerfacecolor": "white", "markeredgecolor": INK}
SYMBOLS: dict[str, dict[str, Any]] = {
    "psi": {"marker": "v", "label": r"$\psi$: where the bar is taken", **_HOLLOW},
    "birth": {"marker": "o", "label": r"$\ell_0$: where it arrives", **_HOLLOW},
    "infinite": {"marker": ">", "label": "never dies", "color": INK},
    "censored": {"marker": ">", "label": "cut off by max_edge_length", **_HOLLOW},
}


def colour_of(index: int) -> str:
    """By the match's place in ``matches_``, whichever matches a plot shows."""
    return COLOURS[index % len(COLOURS)]


def shape_of(index: int) -> str:
    return SHAPES[index % len(SHAPES)]


def tint(colour: str, strength: float = 0.35) -> str:
    """The colour mixed with white. Unlike transparency, this hides what is beneath."""
    channels = (round(255 - strength * (255 - value)) for value in bytes.fromhex(colour[1:]))
    return f"#{bytes(channels).hex()}"


def hatched(colour: str) -> dict[str, Any]:
    """The look of a lost bar."""
    return {"facecolor": "white", "edgecolor": colour, "linewidth": 1.1, "hatch": "////"}


def draw_symbol(ax: Any, name: str, x: Any, y: Any, size: float = 6) -> None:
    if len(x):
        style = SYMBOLS[name] | {"markersize": size, "markeredgewidth": min(1, size / 6)}
        ax.plot(x, y, linestyle="", zorder=5, clip_on=False, gid=name, **style)
