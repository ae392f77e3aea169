"""Tables of text, for a terminal and for a notebook. The first row is the header."""

from collections.abc import Sequence
from html import escape

Table = list[list[str]]


def aligned(rows: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _html_row(cells: list[str], tag: str, is_bold: bool = False) -> str:
    style = "text-align: left" + "; font-weight: bold" * is_bold
    inner = "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"


def as_html(title: str, tables: Sequence[Table], notes: Sequence[str], bold: int = -1) -> str:
    """`bold` is the place of one row among those below the header."""
    parts = []
    for header, *rows in tables:
        body = "".join(_html_row(cells, "td", place == bold) for place, cells in enumerate(rows))
        parts.append(
            f"<table><thead>{_html_row(header, 'th')}</thead><tbody>{body}</tbody></table>"
        )
    text = "<br>".join(map(escape, notes))
    return f"<div><p><b>{escape(title)}</b></p>{''.join(parts)}<p>{text}</p></div>"


def counted(words: Sequence[str], order: Sequence[str]) -> str:
    """Such as "8 preserved, 2 merged". One word stands alone."""
    if len(words) == 1:
        return words[0]
    return ", ".join(f"{words.count(word)} {word}" for word in order if word in words)
