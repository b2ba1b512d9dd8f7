"""The life cycle analysis, as the rest of the application knows it."""

from core.analysis import Analysis, Method, Outcomes, Readers
from core.base.fields import validate
from core.base.sources import BROX
from core.base.wording import rounded
from core.life_cycle.editing import after_edit, after_import
from core.life_cycle.inputs import LifeCycleInputs
from core.life_cycle.outlook import modelled
from core.life_cycle.pages import PAGES, pollution, returns
from core.life_cycle.risk import low_run_chance

_METHODS = (
    Method(
        "Each stage of the life cycle is a probability band, which is cut into classes to make a transition "
        "matrix (Brox 1976). The product of the matrices gives the distribution of returns, and an escapement "
        "policy closes the cycle. Pollution removes a share of the fish at each polluted stage.",
        pages=("returns", "pollution", "bands", "stages", "matrices"),
        sources=(BROX,),
    ),
    Method(
        "Bands fitted to a brood table are a local regression of log survival, and the Ricker curve is fitted "
        "by least squares.",
        pages=("broods",),
    ),
    Method("The escapement is a Petersen estimate, with Chapman's correction.", pages=("petersen",)),
)
_LABELS = (
    "Life cycle: average return",
    "    5th percentile",
    "    95th percentile",
    "Life cycle: long-term run",
    "Life cycle: chance of a low run (%)",
)


def _outcomes(inputs: LifeCycleInputs) -> list[float]:
    validate(inputs, "risk.low_run", "risk.within_cycles")
    chain, outlook = modelled(inputs)
    counts = (outlook.expected_return, outlook.return_p05, outlook.return_p95, outlook.equilibrium_mean)
    return [*map(rounded, counts), round(100 * low_run_chance(chain, inputs.risk), 1)]


def _readers() -> Readers:
    from core.life_cycle.reader import BroodReader

    return {"broods": BroodReader}


ANALYSIS = Analysis(
    key="life_cycle",
    tab="Life cycle",
    short_name="Life",
    pages=PAGES,
    methods=_METHODS,
    readers=_readers,
    after_import=after_import,
    after_edit=after_edit,
    reset_together=("stages", "bands"),
    outcomes=Outcomes(
        page=pollution.PAGE,
        labels=_LABELS,
        also_on={returns.PAGE: _LABELS[:-1]},
        values=_outcomes,
        headline="adults in the wild run's next return",
    ),
)
