"""Pictures of a matching, in scikit-learn's ``Display.from_estimator`` convention.

Drawing needs matplotlib: ``pip install "skanalogous[plot]"``. Importing this module does not.
"""

from ._cycles import CycleDisplay
from ._diagram import DiagramDisplay
from ._extension import ExtensionDisplay
from ._matching import MatchingDisplay
from ._phases import PhaseDisplay

__all__ = ["CycleDisplay", "DiagramDisplay", "ExtensionDisplay", "MatchingDisplay", "PhaseDisplay"]
