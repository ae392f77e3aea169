"""Run the Python snippets of the README and the manual, and write down what they print and draw.

    python docs/run_snippets.py [PAGE.md ...]

A page's snippets run in order, and share their names. What one prints stands in a `text` block
right after it. The pictures under a heading are the figures that the snippets under it draw, in
the same order.
"""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
SNIPPET = re.compile(r"(```python\n(.*?)```\n)(?:\n```text\n.*?```\n)?", re.DOTALL)
PICTURE = re.compile(r"!\[[^\]]*\]\(([^)]+)\)")
# A comment in a snippet has one # too, so a page's title does not count.
SECTION = re.compile(r"(?m)^(?=##+ )")


def pages() -> list[Path]:
    manual = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/methods/*.md")]
    return [ROOT / "README.md", *sorted(manual)]


def _figures() -> Iterator[Any]:
    """Those that are open. Each is closed once it has been given."""
    for number in plt.get_fignums():
        yield plt.figure(number)
        plt.close(number)


def _as_png(figure: Any) -> bytes:
    drawn, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, dpi=140, bbox_inches="tight")
    # A palette makes the file a third of the size.
    image = Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(packed, "png", optimize=True)
    return packed.getvalue()


def run(page: Path, draw: Callable[[Any], bytes] = _as_png) -> tuple[str, dict[Path, bytes]]:
    """The page's text with what its snippets print now, and what `draw` makes of each figure."""
    names: dict[str, Any] = {}

    def with_output(snippet: re.Match[str]) -> str:
        with redirect_stdout(io.StringIO()) as output:
            exec(snippet[2], names)
        printed = output.getvalue()
        return snippet[1] + (f"\n```text\n{printed}```\n" if printed else "")

    plt.close("all")
    text = ""
    pictures: dict[Path, bytes] = {}
    for section in SECTION.split(page.read_text(encoding="utf-8")):
        text += SNIPPET.sub(with_output, section)
        links, drawn = PICTURE.findall(section), list(map(draw, _figures()))
        if len(links) != len(drawn):
            raise ValueError(
                f"{page.name} shows {len(links)} pictures under {section.splitlines()[0]!r}, and "
                f"its snippets there draw {len(drawn)}. Link one picture for each figure."
            )
        pictures |= {page.parent / link: png for link, png in zip(links, drawn, strict=True)}
    return text, pictures


if __name__ == "__main__":
    plt.switch_backend("Agg")
    for page in map(Path, sys.argv[1:]) if sys.argv[1:] else pages():
        text, pictures = run(page)
        page.write_text(text, encoding="utf-8")
        for path, png in pictures.items():
            path.write_bytes(png)
