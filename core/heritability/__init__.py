"""Is resistance to a stressor heritable?"""

from core.heritability.estimate import estimate_heritability
from core.heritability.inputs import HeritabilityInputs
from core.heritability.results import HeritabilityResult

__all__ = ["HeritabilityInputs", "HeritabilityResult", "estimate_heritability"]
