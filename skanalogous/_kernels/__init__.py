"""The compiled loops. They trust their arguments, release the GIL, and can be interrupted."""

from importlib.util import find_spec
from pathlib import Path

if find_spec(f"{__name__}.interrupt") is None:
    raise ImportError(
        f"skanalogous was found in {Path(__file__).parents[1]}, where it is not compiled. "
        "Python started in a checkout finds the source folder before an installed copy. "
        "Run `pip install -e .` in the checkout, or start Python in another folder."
    )
