"""What does dissolved gas do to smolts?"""

from core.gas.inputs import GasInputs, with_species
from core.gas.meter import MeterReadings, read_meter
from core.gas.pool import Passage, pass_pool, pass_route
from core.gas.record import GasRecord, analyse_record

__all__ = [
    "GasInputs",
    "GasRecord",
    "MeterReadings",
    "Passage",
    "analyse_record",
    "pass_pool",
    "pass_route",
    "read_meter",
    "with_species",
]
