"""Water quality indices, and the mortality that a falling index may bring."""

from core.water_quality.ccme import CcmeIndex, ccme_index
from core.water_quality.fish_wildlife import FishWildlifeIndex, fish_wildlife_index
from core.water_quality.inputs import WaterQualityInputs

__all__ = ["CcmeIndex", "FishWildlifeIndex", "WaterQualityInputs", "ccme_index", "fish_wildlife_index"]
