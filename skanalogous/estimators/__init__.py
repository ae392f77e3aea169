"""The two scikit-learn estimators."""

from .._comparison.sides import Landmarks
from ._analogous_bars import AnalogousBars
from ._persistent_extension import PersistentExtension

__all__ = ["AnalogousBars", "Landmarks", "PersistentExtension"]
