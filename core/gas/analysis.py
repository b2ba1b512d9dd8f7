"""The gas analysis, as the rest of the application knows it."""

from core.analysis import Analysis, Method, Readers
from core.gas.inputs import after_edit, after_import
from core.gas.pages import PAGES
from core.gas.remedies import SOURCES

_COLT = (
    "Colt, J. 1984. Computation of dissolved gas concentrations in water as functions of temperature, salinity "
    "and pressure. American Fisheries Society Special Publication 14."
)
_CRISP = (
    "Columbia Basin Research. 1996. Columbia River Salmon Passage Model CRiSP.1.5: Theory, Calibration "
    "and Validation Manual, section II.6.2."
)


def _readers() -> Readers:
    from core.gas.meter_reader import MeterReader
    from core.gas.record_reader import RecordReader

    return {"record": RecordReader, "meter": MeterReader}


ANALYSIS = Analysis(
    key="gas",
    tab="Gas exposure",
    short_name="Gas",
    pages=PAGES,
    methods=(
        Method(
            "Meter readings are converted after Colt (1984), "
            "and each is held to the limit for its kind of place.",
            pages=("meter",),
            sources=(_COLT, *SOURCES),
        ),
        Method(
            "A monitoring record is averaged by the hour, and its days are counted in the station's time.",
            pages=("record", "release"),
        ),
        Method(
            "In the survival model, "
            "the death rate rises slowly with total dissolved gas up to a critical level, "
            "which increases with depth, and steeply above it (Columbia Basin Research 1996). The model "
            "underrates deaths in shallow water, where the limits and published bioassays should be used.",
            pages=("pool", "route", "release", "calibration"),
            sources=(_CRISP,),
        ),
        Method(
            "The death rate is averaged over the depths of the fish, and along each pool as the gas escapes.",
            pages=("pool", "route"),
        ),
    ),
    readers=_readers,
    after_import=after_import,
    after_edit=after_edit,
    same_in_all_scenarios=("display.system", "display.pressure"),
)
