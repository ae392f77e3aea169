"""Users' text, lists and tables, for a terminal and for a notebook."""

import re
import unicodedata
from collections.abc import Sequence
from html import escape
from typing import Any

# The first row is the header.
Table = list[list[str]]

# Control characters, the marks that reverse the text after them, and what cannot be encoded.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def one_line(name: Any) -> str:
    """A user's name or label. White space becomes one space, and a control character its code."""
    text = " ".join(str(name).split())
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def listed(items: Sequence[Any], most: int) -> str:
    """Such as "0, 1, 2 and 4 more"."""
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def listed_bars(side: str, bars: Sequence[int], most: int) -> str:
    """Such as "Y bars 0, 1, 2 and 4 more"."""
    return f"{side} bar{'s' * (len(bars) > 1)} {listed(bars, most)}"


def counted(words: Sequence[str], order: Sequence[str]) -> str:
    """Such as "8 preserved, 2 merged". One word stands alone."""
    if len(words) == 1:
        return words[0]
    return ", ".join(f"{words.count(word)} {word}" for word in order if word in words)


def _width(text: str) -> int:
    """In a terminal, where a Chinese character takes two columns, and an accent none."""
    if text.isascii():
        return len(text)
    spacing = [c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf")]
    return sum(1 + (unicodedata.east_asian_width(c) in ("W", "F")) for c in spacing)


def aligned(rows: Table, line_width: int | None = None) -> str:
    """A row's last cell has its remarks, which go beneath it if they pass `line_width`."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [c + " " * (width - _width(c)) for c, width in zip(row, widths, strict=True)]
        line = "  ".join(cells).rstrip()
        if line_width is None or _width(line) <= line_width or not row[-1]:
            lines.append(line)
        else:
            lines.append("  ".join(cells[:-1]).rstrip())
            lines += [f"   {remark}" for remark in row[-1].split("; ")]
    return "\n".join(lines)


def _html_row(cells: list[str], tag: str, is_bold: bool = False) -> str:
    style = "text-align: left" + "; font-weight: bold" * is_bold
    inner = "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"


def as_html(
    title: str, tables: Sequence[Table], notes: Sequence[str], bold: int = -1, subtitle: str = ""
) -> str:
    """`bold` is the place of one row among those below the header."""
    parts = [f"<p><b>{escape(title)}</b>{f'<br>{escape(subtitle)}' if subtitle else ''}</p>"]
    for header, *rows in tables:
        body = "".join(_html_row(cells, "td", place == bold) for place, cells in enumerate(rows))
        parts.append(
            f"<table><thead>{_html_row(header, 'th')}</thead><tbody>{body}</tbody></table>"
        )
    content = f"{''.join(parts)}<p>{'<br>'.join(map(escape, notes))}</p>"
    # A notebook would typeset what stands between dollar signs, or after a backslash.
    has_tex = "$" in content or "\\" in content
    opening = '<div class="tex2jax_ignore mathjax_ignore">' if has_tex else "<div>"
    return f"{opening}{content}</div>"
