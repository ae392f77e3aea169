"""Colours and symbols, so that a match looks the same in every plot."""

from typing import Any

import numpy as np

from .._types import Floats

# Okabe and Ito's colours without their yellow, and two of Tol's: safe for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255")
SHAPES = "osDphP*d"
# Arguments of `shade`. On white they give #222222, #666666, and so on to 95% white.
INK, DARK_GREY, POINTS, GREY, FRAME, WASH = 221 / 255, 0.6, 0.45, 75 / 255, 0.2, 0.05
# Font sizes.
TITLE, SMALL = 11, 9
# The contrast ratio that the Web Content Accessibility Guidelines ask of graphics.
LEAST_CONTRAST = 3
# The only text that is set as mathematics.


def _luminance(rgb: Floats) -> float:
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return float(linear @ [0.2126, 0.7152, 0.0722])


def _contrast(first: Floats, second: Floats) -> float:
    darker, lighter = sorted([_luminance(first), _luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


def _rgb(colour: Any) -> Floats:
    from matplotlib.colors import to_rgb

    return np.array(to_rgb(colour))


def _hex(rgb: Floats) -> str:
    return f"#{bytes(round(255 * channel) for channel in rgb.tolist()).hex()}"


def _style_colours() -> tuple[Floats, Floats]:
    """The foreground and the background of a panel, in matplotlib's current style."""
    from matplotlib import rcParams
    from matplotlib.colors import to_rgba

    front = _rgb(rcParams["text.color"])
    # Behind a transparent figure is a page on which its text can be read.
    back = np.full(3, float(front.mean() < 0.5))
    for *rgb, alpha in map(to_rgba, (rcParams["figure.facecolor"], rcParams["axes.facecolor"])):
        back += alpha * (np.array(rgb) - back)
    if _contrast(front, back) < LEAST_CONTRAST:
        front = np.full(3, float(back.mean() < 0.5))
    return front, back


def background() -> str:
    return _hex(_style_colours()[1])


def is_dark() -> bool:
    front, back = _style_colours()
    return bool(back.mean() < front.mean())


def tint(colour: Any, strength: float = 0.35) -> str:
    """The colour mixed with the background. Unlike transparency, this hides what is beneath."""
    back = _style_colours()[1]
    # A faint colour is harder to see on black than on white.
    return _hex(back + strength ** (0.75 if is_dark() else 1) * (_rgb(colour) - back))


def shade(strength: float) -> str:
    """From the style's background at 0 to its foreground at 1."""
    return tint(tuple(_style_colours()[0]), strength)


def visible(colour: str) -> str:
    """The colour, made lighter if it would vanish on a dark background."""
    if not is_dark():
        return colour
    rgb, back = _rgb(colour), _style_colours()[1]
    lighter = (rgb + share * (1 - rgb) for share in np.linspace(0, 1, 11))
    return _hex(next((c for c in lighter if _contrast(c, back) >= LEAST_CONTRAST), rgb))


def colour_of(index: int) -> str:
    """By the match's place in ``matches_``, whichever matches a plot shows."""
    return visible(COLOURS[index % len(COLOURS)])


def shape_of(index: int) -> str:
    return SHAPES[index % len(SHAPES)]


def hatched(colour: str) -> dict[str, Any]:
    """The look of a lost bar."""
    return {"facecolor": background(), "edgecolor": colour, "linewidth": 1.1, "hatch": "////"}


def threshold_style() -> dict[str, Any]:
    """Of the line that marks the life which shuffled data reaches."""
    return {"color": shade(INK), "linewidth": 1.0}


def symbols() -> dict[str, dict[str, Any]]:
    hollow = {"markerfacecolor": background(), "markeredgecolor": shade(INK)}
    return {
        "psi": {"marker": "v", "label": "where the bar is taken", **hollow},
        "birth": {"marker": "o", "label": "where the bar arrives", **hollow},
        "infinite": {"marker": ">", "label": "never dies", "color": shade(INK)},
        "censored": {"marker": ">", "label": "cut off by max_edge_length", **hollow},
    }


def draw_symbol(ax: Any, name: str, x: Any, y: Any, size: float = 6) -> None:
    if len(x):
        style = symbols()[name] | {"markersize": size, "markeredgewidth": min(1, size / 6)}
        ax.plot(x, y, linestyle="", zorder=5, clip_on=False, gid=name, **style)
