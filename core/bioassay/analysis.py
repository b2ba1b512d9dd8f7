"""The bioassay analysis, as the rest of the application knows it."""

from core.analysis import Analysis, Method, Readers
from core.base.sources import THESIS
from core.bioassay.inputs import after_import
from core.bioassay.pages import PAGES


def _readers() -> Readers:
    from core.trial.sheets.reader import TrialReader

    return {"data": TrialReader}


ANALYSIS = Analysis(
    key="bioassay",
    tab="Stock bioassay",
    short_name="Bio",
    pages=PAGES,
    methods=(
        Method("The tank is the experimental unit."),
        Method(
            "Stocks are compared by randomized-block or one-way ANOVA, as in the gas bubble thesis, "
            "with shares "
            "dead as arcsine-square-root degrees and pairs compared by Tukey's method.",
            pages=("stocks",),
            sources=(THESIS,),
        ),
        Method("The log-rank test is stratified by block.", pages=("stocks", "curves")),
        Method(
            "Mortality curves are Kaplan-Meier estimates with Greenwood bands. Fitted curves use "
            "interval-censored likelihood, and deaths among controls are removed by Abbott's formula.",
            pages=("curves",),
        ),
        Method(
            "Lethal doses come from a probit or logit curve on log dose, "
            "fitted to the tanks by likelihood with "
            "any control mortality. Limits are Fieller's, "
            "widened where tanks are heterogeneous (p < 0.15). With "
            "fewer than two partial kills, the LC50 is the trimmed Spearman-Karber estimate. Potency ratios "
            "assume one slope unless the slopes differ.",
            pages=("dose",),
        ),
        Method(
            "Treatments, their interaction with stocks and relative percent survival are from quasi-binomial "
            "models of the deaths in each tank. A measurement is compared by ANOVA of the tanks' means.",
            pages=("treatments",),
        ),
        Method(
            "Hazard ratios are from Cox regression with Efron's ties and tanks as clusters, "
            "with a score test of "
            "proportional hazards. Pairwise log-rank tests are adjusted by Holm's method.",
            pages=("hazards",),
        ),
    ),
    readers=_readers,
    after_import=after_import,
)
