"""The analysis of hatchery and wild fish, as the rest of the application knows it."""

import math

from core.analysis import Analysis, Method, Outcomes, Readers
from core.base.wording import rounded
from core.hatchery_wild.chance import simulated
from core.hatchery_wild.inputs import HatcheryWildInputs, after_import
from core.hatchery_wild.pages import PAGES
from core.hatchery_wild.pages import chance as chance_page
from core.hatchery_wild.projection import projected
from core.hatchery_wild.sizing import rounded_down, sized

_MODELLED = ("projection", "size", "chance")
_SALMON_MSE = (
    "Blue Matter Science. salmonMSE 3.0.0, an R package. Its function AHA is a port of the Hatchery Scientific "
    "Review Group's All-H Analyzer."
)


def _outcomes(inputs: HatcheryWildInputs) -> list[float]:
    result = projected(inputs)
    settled = result.equilibrium
    shares = (settled.pni, result.limits.phos(settled), settled.fitness)
    return [
        rounded(settled.natural_returns),
        rounded(settled.catch),
        *(round(float(share), 3) for share in shares),
        round(100 * simulated(inputs).chance.estimate),
        rounded_down(largest) if math.isfinite(largest := sized(inputs).largest_goal) else math.nan,
    ]


def _readers() -> Readers:
    from core.hatchery_wild.reading.reader import OriginsReader

    return {"records": OriginsReader}


ANALYSIS = Analysis(
    key="hatchery_wild",
    tab="Hatchery projection",
    short_name="Wild",
    pages=PAGES,
    methods=(
        Method(
            "pNOB is the natural-origin share of the brood, pHOS the hatchery-origin share of spawners in the "
            "river, and PNI is pNOB / (pNOB + pHOS).",
            pages=("origins", *_MODELLED),
        ),
        Method(
            "Sampled shares have Wilson intervals, which are combined for running means and for PNI by "
            "recovering their variances.",
            pages=("origins",),
        ),
        Method(
            "Projections follow the All-H Analyzer's model, as salmonMSE implements it: separate generations, "
            "Beverton-Holt production in the river, and a trait that the hatchery and the river select "
            "differently. Its fitness constants are assumptions.",
            pages=_MODELLED,
            sources=(_SALMON_MSE,),
        ),
        Method("Chances come from seeded runs with lognormal marine survival.", pages=("chance",)),
        Method(
            "Effective numbers allow for the sex ratio, and are combined by the Ryman-Laikre formula.",
            pages=("breeders",),
        ),
    ),
    readers=_readers,
    after_import=after_import,
    outcomes=Outcomes(
        page=chance_page.PAGE,
        labels=(
            "Wild stock: natural returns in the long run",
            "Wild stock: catch of both origins",
            "Wild stock: PNI",
            "Wild stock: pHOS",
            "Wild stock: fitness",
            "Wild stock: chance of meeting the benchmark (%)",
            "Wild stock: largest release that meets it",
        ),
        values=_outcomes,
        headline="natural-origin adults a year beside the hatchery, in the long run",
    ),
)
