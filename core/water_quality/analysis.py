"""The water quality analysis, as the rest of the application knows it."""

from core.analysis import Analysis, Method, Readers
from core.base.sources import BROX
from core.water_quality.inputs import after_import
from core.water_quality.pages import PAGES

_CCME = (
    "Canadian Council of Ministers of the Environment. 2001. Canadian water quality guidelines for the "
    "protection of aquatic life: CCME Water Quality Index 1.0, User's Manual. Winnipeg."
)


def _readers() -> Readers:
    from core.water_quality.reading.reader import SamplesReader

    return {"samples": SamplesReader}


ANALYSIS = Analysis(
    key="water_quality",
    tab="Life cycle",
    short_name="Water",
    pages=PAGES,
    methods=(
        Method(
            "The fish and wildlife index is O'Connor's weighted sum of nine qualities, "
            "as given by Brox (1976), "
            "and is 0 if any quality is 0 or any toxicant is above its limit. The original quality curves are "
            "lost, and substitutes are used unless they were replaced.",
            sources=(BROX,),
        ),
        Method(
            "The CCME index combines the scope, frequency and amplitude of failed guidelines (Canadian Council "
            "of Ministers of the Environment 2001).",
            pages=("index",),
            sources=(_CCME,),
        ),
        Method("The curve from index to mortality is hypothetical.", pages=("forecast",)),
    ),
    readers=_readers,
    after_import=after_import,
)
