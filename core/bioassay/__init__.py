"""Do stocks differ?"""

from core.bioassay.compare import compare_stocks
from core.bioassay.inputs import BioassayInputs
from core.bioassay.results import BioassayResult

__all__ = ["BioassayInputs", "BioassayResult", "compare_stocks"]
