"""From a page's records to its file."""

import json
import os
import re
import uuid
from base64 import b64encode
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any, TypeAlias

import numpy as np

from .figures import bokeh_scripts, empty_figure, require_bokeh
from .records import Page
from .sampling import within_bounds

FilePath: TypeAlias = str | os.PathLike[str]

# In the order in which they need each other.
SCRIPTS = ("elements", "rows", "colours", "raster", "names", "panel", "legend", "card", "report")
# A number from 0 to 1 is stored as one of so many steps, and NaN as the step after those.
STEPS = 2**16 - 2
# What could end a script element, or hide its end. JSON has these only within strings.
_MARKUP = re.compile("[<>&]")


def _packed(array: np.ndarray) -> dict[str, str]:
    """In the narrowest type that holds it. `unpacked`, in `assets/rows.js`, is the inverse."""
    if array.dtype.kind == "f":
        steps = np.nan_to_num(np.rint(array.clip(0, 1) * STEPS), nan=STEPS + 1)
        kind, array = "shares", steps.astype("<u2")
    else:
        width = np.min_scalar_type(-1 - int(array.max(initial=0))).itemsize
        kind, array = f"int{8 * width}", array.astype(f"<i{width}")
    return {"packed": kind, "base64": b64encode(array.tobytes()).decode()}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _packed(value)
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [each if isinstance(each, str) else _plain(each) for each in value]
    return value.item() if isinstance(value, np.generic) else value


def _as_json(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return _MARKUP.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def _as_html(page: Page) -> str:
    return Template(_asset("page.html")).substitute(
        title=escape(page.title),
        summary=escape(page.summary),
        style=_asset("page.css"),
        page=_as_json(_plain(page)),
        figures=_as_json([empty_figure(number) for number in range(len(page.panels))]),
        bokeh="\n".join(bokeh_scripts()),
        script="\n".join(_asset(f"{name}.js") for name in SCRIPTS),
    )


def check_target(path: Any) -> Path:
    """The file to write. What can be refused is refused here, before the page is made."""
    require_bokeh()
    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f'path is a {type(path).__name__}. Give the name of a file, such as "report.html".'
        )
    # A link is followed, so that it is its file that gets replaced.
    target = Path(path).expanduser().resolve()
    if target.is_dir():
        raise IsADirectoryError(
            f"{target} is a folder. Give the name of a file, such as {target / 'report.html'}."
        )
    if target.exists() and not target.is_file():
        raise OSError(f'{target} is no ordinary file. Give a name such as "report.html".')
    if not target.parent.is_dir():
        raise FileNotFoundError(
            f"There is no folder {target.parent}. Make it first, or give a path in one that exists."
        )
    return target


def write_page(page: Page, target: Path, title: str | None = None) -> None:
    """The file appears whole or not at all, and a failure leaves an earlier one as it was."""
    if title is not None:
        page = page._replace(title=str(title))
    content = _as_html(within_bounds(page)).encode("utf-8", "backslashreplace")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        # A page that was kept private stays so.
        draft.touch(target.stat().st_mode & 0o777 if target.exists() else 0o666)
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from error
    finally:
        draft.unlink(missing_ok=True)
