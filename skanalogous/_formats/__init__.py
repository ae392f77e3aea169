"""Reading the pickles of earlier formats. Importing a module here registers its migrations."""

from . import format_1

__all__ = ["format_1"]
