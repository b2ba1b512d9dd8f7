"""Escapement from one marking and one recovery."""

import math

from core.base.estimate import Estimate
from core.base.fields import refuse, validate
from core.base.frozen import frozen
from core.base.special import betaincinv
from core.life_cycle.inputs import LifeCycleInputs


@frozen(eq=True)
class Escapement:
    petersen: float  # nT/t; NaN with no recoveries
    chapman: Estimate  # (n+1)(T+1)/(t+1) - 1, with limits from the exact binomial interval of t/n
    cautions: tuple[str, ...]


def estimate_escapement(inputs: LifeCycleInputs) -> Escapement:
    """From T fish tagged, n examined and t tags recovered. Brox (1976) gives the Petersen form, nT/t.

    Chapman's form has the variance (T+1)(n+1)(T-t)(n-t) / ((t+1)²(t+2)).
    """
    validate(inputs, "mark_recapture")
    given = inputs.mark_recapture
    tagged, examined, recovered = given.tagged, given.examined, given.recovered
    if recovered > min(tagged, examined):
        raise refuse(
            inputs,
            "mark_recapture.recovered",
            "More tags cannot be recovered than fish were tagged or examined.",
        )
    most = float(betaincinv(recovered + 1, examined - recovered, 0.975)) if recovered < examined else 1.0
    upper = tagged / float(betaincinv(recovered, examined - recovered + 1, 0.025)) if recovered else math.nan
    variance = (
        (tagged + 1)
        * (examined + 1)
        * (tagged - recovered)
        * (examined - recovered)
        / ((recovered + 1) ** 2 * (recovered + 2))
    )
    chapman = (examined + 1) * (tagged + 1) / (recovered + 1) - 1
    seen = tagged + examined - recovered
    return Escapement(
        examined * tagged / recovered if recovered else math.nan,
        Estimate(chapman, max(seen, tagged / most), upper, math.sqrt(variance)),
        cautions=("With fewer than 7 recoveries the estimate tends to be too low.",) if recovered < 7 else (),
    )
