"""The two scikit-learn estimators."""

from ._analogous_bars import AnalogousBars
from ._persistent_extension import PersistentExtension
from ._setup import Landmarks

__all__ = ["AnalogousBars", "Landmarks", "PersistentExtension"]
