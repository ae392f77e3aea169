"""Reading the pickles of earlier formats. Importing a module here registers its migrations."""

from . import format_1, format_2, format_3

__all__ = ["format_1", "format_2", "format_3"]
