"""The hatchery analysis, as the rest of the application knows it."""

from core.analysis import Analysis, Method, Outcomes, Readers
from core.base.sources import THESIS
from core.base.wording import rounded
from core.hatchery.editing import after_edit, after_import
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.pages import PAGES
from core.hatchery.pages import projection as projection_page
from core.hatchery.pages import risk as risk_page
from core.hatchery.projection import projected
from core.hatchery.risk import simulated

_FORECASTR = "The ForecastR package, github.com/SalmonForecastR/ForecastR-Package."
_PROJECTING = ("projection", "risk", "selection", "goal")
_METHODS = (
    Method(
        "Naive, sibling and log-power forecasts follow ForecastR, with brood-line and release-rate forecasts "
        "added. Each is refitted for every test year on earlier years alone. The blend weighs them in inverse "
        "proportion to their earlier squared log errors, and 80% limits come from the spread of those errors.",
        pages=("forecast", "egg_take"),
        sources=(_FORECASTR,),
    ),
    Method(
        "The smolt-to-adult return and the ages at return are pooled over complete broods. An incomplete brood "
        "is expanded by the usual share of its known ages. The trend is a line through the logarithm of "
        "survival, with its interval widened for the likeness of successive broods.",
        pages=("records",),
    ),
    Method(
        "The egg take is the release goal over the survival from green egg to release. Females and adults "
        "follow from the eggs a female, the survival in holding and the share of females.",
        pages=("egg_take",),
    ),
    Method(
        "The age-structured model of the gas bubble thesis carries each brood from eggs to its return, and "
        "lets gas survival respond to selection. A programme's smolt-to-adult return stands for all losses "
        "after release, and its broods at sea are updated from their early returns. Ranges come from seeded "
        "runs with lognormal, autocorrelated survival at sea and an uncertain heritability.",
        pages=_PROJECTING,
        sources=(THESIS,),
    ),
)
_LABELS = (
    "Hatchery: spawners a year, last generation",
    "    5th percentile",
    "    95th percentile",
    "Hatchery: catch in the last year",
    "Hatchery: gas survival in the last year (%)",
    "Hatchery: chance of missing the egg goal (%)",
)


def _outcomes(inputs: HatcheryInputs) -> list[float]:
    run, risk = projected(inputs)[1], simulated(inputs)
    counts = [
        run.settled(run.spawners),
        run.settled(risk.spawners[0]),
        run.settled(risk.spawners[-1]),
        (run.ocean_catch + run.river_catch)[-1],
    ]
    return [*map(rounded, counts), 100 * run.gas_survival[-1], round(100 * risk.misses_egg_goal[-1])]


def _readers() -> Readers:
    from core.hatchery.reading.reader import ReturnsReader

    return {"observed": ReturnsReader}


ANALYSIS = Analysis(
    key="hatchery",
    tab="Hatchery projection",
    short_name="Hatch",
    pages=PAGES,
    methods=_METHODS,
    readers=_readers,
    after_edit=after_edit,
    after_import=after_import,
    same_in_all_scenarios=("span.mortality_unit",),
    outcomes=Outcomes(
        page=risk_page.PAGE,
        labels=_LABELS,
        also_on={projection_page.PAGE: _LABELS[:-1]},
        values=_outcomes,
        headline="spawners a year in the hatchery's last generation, with average survival at sea",
    ),
)
