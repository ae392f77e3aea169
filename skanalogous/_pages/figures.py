"""The Bokeh figure of a panel. It is empty: `assets/panel.js` fills it, and writes all text.

So no text of the user's reaches Bokeh, which would read some as HTML, and some as mathematics.
"""

from typing import Any

import numpy as np

# As in pyproject.toml. Earlier ones warn in the console, or keep a finger from scrolling.
OLDEST_BOKEH = 3, 8
INK = "#1c2330"
# The ranges at the start, which leave a margin around the unit square.
MARGIN = 0.045
# The narrowest and the widest range of a zoom. Positions are stored in 65,535 steps.
NARROWEST, WIDEST = 0.004, 4.0
# By mark: the dashes of its line, and the shape at its ends. They are those of the still figure.
MARKS = {
    "tear": ("dashed", "circle"),
    "pinch": ("dotted", "diamond"),
    "fold": ("dotted", "star"),
    "invented": ("solid", None),
    "cycle": ("solid", None),
}


def require_bokeh() -> None:
    try:
        import bokeh
    except ImportError as error:
        raise ImportError(
            "write_html needs Bokeh, which is the extra [html]. Get it with pip install bokeh."
        ) from error
    if tuple(map(int, bokeh.__version__.split(".")[:2])) < OLDEST_BOKEH:
        raise ImportError(
            f"write_html needs Bokeh {'.'.join(map(str, OLDEST_BOKEH))} or later, and this is "
            f"{bokeh.__version__}. Get it with pip install --upgrade bokeh."
        )


def bokeh_scripts() -> list[str]:
    """The core alone. MathJax, which Bokeh would fetch for a formula, is never called for."""
    from bokeh.resources import Resources

    return Resources(mode="inline", components=["bokeh"], log_level="warn", minified=True).js_raw


def _add_glyphs(plot: Any) -> None:
    from bokeh.models import ColumnDataSource

    def source(name: str, *columns: str) -> Any:
        return ColumnDataSource({column: [] for column in columns}, name=name)

    blank = {"image": [np.zeros((1, 1), np.uint32)], "x": [0], "y": [0], "dw": [1], "dh": [1]}
    plot.image_rgba("image", "x", "y", "dw", "dh", source=ColumnDataSource(blank, name="image"))
    dots = source("dots", "x", "y", "colour", "size")
    plot.scatter("x", "y", size="size", fill_color="colour", line_color=None, source=dots)
    outliers = source("outliers", "x", "y", "colour", "angle")
    style = {"size": 11, "angle": "angle", "fill_color": "colour", "line_color": INK}
    plot.scatter("x", "y", marker="triangle", source=outliers, **style)
    for mark, (dashes, shape) in MARKS.items():
        pairs, ink = source(mark, "x0", "y0", "x1", "y1"), {"line_color": INK, "line_width": 1.4}
        plot.segment("x0", "y0", "x1", "y1", line_dash=dashes, source=pairs, **ink)
        for end in "01" if shape else "":
            plot.scatter(
                f"x{end}", f"y{end}", marker=shape, size=15, fill_color=None, source=pairs, **ink
            )


def empty_figure(number: int) -> Any:
    """What `Bokeh.embed.embed_item` takes, for the panel at that place."""
    from bokeh import models
    from bokeh.embed import json_item
    from bokeh.plotting import figure
    from bokeh.themes import Theme

    def calling(method: str) -> Any:
        return models.CustomJS(code=f"report.panels[{number}].{method}(cb_obj)", module=False)

    limits: dict[str, Any] = {"min_interval": NARROWEST, "max_interval": WIDEST}
    x, y = (models.Range1d(start=-MARGIN, end=1 + MARGIN, **limits) for _ in "xy")
    # The script finds the rows, since those in an image are no glyphs that Bokeh could select.
    selecting: dict[str, Any] = {"renderers": [], "continuous": False}
    tools = [
        models.LassoSelectTool(name="lasso", **selecting),
        models.BoxSelectTool(name="box", **selecting),
        models.PanTool(name="move"),
        models.WheelZoomTool(name="zoom"),
    ]
    bare: dict[str, Any] = {"toolbar_location": None, "min_border": 0, "outline_line_color": None}
    bare |= {"x_axis_type": None, "y_axis_type": None, "lod_threshold": None}
    bare |= {"active_drag": None, "active_scroll": None, "sizing_mode": "stretch_both"}
    plot = figure(name="plot", x_range=x, y_range=y, tools=tools, **bare)
    _add_glyphs(plot)
    plot.js_on_event("selectiongeometry", calling("enclosed"))
    plot.js_on_event("tap", calling("tapped"))
    for axis in (x, y):
        for end in ("start", "end"):
            axis.js_on_change(end, calling("moved"))
    # A theme that the user has set for their own plots does not suit the page.
    return json_item(plot, theme=Theme(json={}))
