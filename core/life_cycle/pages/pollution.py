"""The run in the long term, and the chance of a low one, as pollution mortality rises."""

import math
from functools import partial

import numpy as np

from core.base.figure import PERCENT_RANGE, Axis, Figure, Rule, Series
from core.base.page import Page, Picked
from core.base.rows import Array
from core.base.view import View
from core.base.wording import counted, fish, listed, percent
from core.life_cycle.broods import fitted_stock
from core.life_cycle.chain import Chain
from core.life_cycle.inputs import LifeCycleInputs, Risk
from core.life_cycle.outlook import RunOutlook, modelled
from core.life_cycle.pages.figures import RETURN_AXIS, run_series
from core.life_cycle.pages.phrases import adults, low_run, of_stock
from core.life_cycle.pages.sections import FROM_MY_BROODS, LINKS, LONG_RUN, band_notes, fit_offers
from core.life_cycle.risk import MortalitySweep, mortality_sweep, runs_through

_MORTALITY_AXIS = Axis("Pollution mortality at each polluted stage (%)")
_CHANCE_AXIS = Axis("Chance (%)", includes=PERCENT_RANGE)
_CYCLE_AXIS = Axis("Generation", scale="whole")
_RISK = Picked(
    "Risk", ("life_cycle.risk.low_run", "life_cycle.risk.within_cycles", "life_cycle.risk.accepted_risk")
)


def _low_run_soon(risk: Risk) -> str:
    return f"{low_run(risk)} within {counted(risk.within_cycles, 'generation')}"


def _fate(outlook: RunOutlook) -> str:
    if not outlook.equilibrium_mean:
        return "dies out"
    return (
        f"{'has fallen to' if outlook.still_falling else 'settles at'} {adults(outlook.equilibrium_mean)} "
        f"(90% range {fish(outlook.equilibrium_p05)} to {fish(outlook.equilibrium_p95)})"
    )


def _limit_sentence(critical: float, risk: Risk) -> str:
    accepted = percent(risk.accepted_risk)
    if math.isnan(critical):
        return f"No mortality takes that chance over the {accepted} that you accept."
    if critical == 0:
        return f"Even in clean water, that chance is over the {accepted} that you accept."
    return (
        f"That chance goes over the {accepted} that you accept when mortality reaches {percent(critical, 2)}."
    )


def _fishing_sentence(chain: Chain, outlook: RunOutlook) -> str:
    """The run's fate rests as much on the catch as on the pollution, and the policy is folded away."""
    if not (run := outlook.expected_return):
        return ""
    _, spawning, _ = chain.policy.band.at(np.array([run]))[:, 0]
    if (caught := 1 - spawning / run) < 0.01:
        return ""
    return f" This is with fishing: the Escapement policy catches {percent(caught, 2)} of a run of {fish(run)}."


def _stages_note(chain: Chain) -> str:
    polluted = listed(stage.band.name for stage in chain.stages if stage.polluted)
    return (
        f"Pollution kills its share of the {polluted or 'fish at no stage'}. "
        "Each generation's luck is independent of the last, so a spell of bad years is likelier than shown."
    )


def _chosen(chain: Chain) -> Rule:
    return Rule("Your mortality", axis="x", value=100 * chain.mortality)


def _accepted(risk: Risk) -> Rule:
    return Rule("Accepted risk", axis="y", value=100 * risk.accepted_risk)


def _long_run_figure(chain: Chain, sweep: MortalitySweep, risk: Risk) -> Figure:
    return Figure(
        key="equilibrium",
        name="Long run",
        title=f"The run after {risk.cycles} generations",
        x=_MORTALITY_AXIS,
        y=RETURN_AXIS,
        series=(
            run_series("Average run, with 90% range", 100 * sweep.mortalities, chain=chain, runs=sweep.runs),
        ),
        rules=(_chosen(chain),),
    )


def _risk_figure(chain: Chain, sweep: MortalitySweep, risk: Risk) -> Figure:
    return Figure(
        key="risk_by_mortality",
        name="Risk",
        title=f"Chance of {_low_run_soon(risk)}",
        x=_MORTALITY_AXIS,
        y=_CHANCE_AXIS,
        series=(Series("Chance of a low run", 100 * sweep.mortalities, 100 * sweep.chances, compared=True),),
        rules=(_chosen(chain), _accepted(risk)),
    )


def _cycles_figure(chain: Chain, runs: Array, risk: Risk) -> Figure:
    return Figure(
        key="run_by_cycle",
        name="Run by generation",
        title="The run, generation by generation",
        x=_CYCLE_AXIS,
        y=RETURN_AXIS,
        series=(run_series("Average run, with 90% range", 1 + np.arange(len(runs)), chain=chain, runs=runs),),
        rules=(Rule("Low run", axis="y", value=risk.low_run),),
    )


def _risk_by_cycle_figure(so_far: Array, risk: Risk) -> Figure:
    return Figure(
        key="risk_by_cycle",
        name="Risk by generation",
        title=f"Chance that there has been {low_run(risk)}",
        x=_CYCLE_AXIS,
        y=_CHANCE_AXIS,
        series=(Series("Chance of a low run", 1 + np.arange(len(so_far)), 100 * so_far, compared=True),),
        rules=(_accepted(risk),),
        in_report=False,
    )


def view(inputs: LifeCycleInputs, *, coarse: bool = False) -> View:
    """`coarse` draws the curves through fewer mortalities. Its numbers are final."""
    chain, outlook = modelled(inputs)
    sweep, risk = mortality_sweep(inputs, coarse=coarse), inputs.risk
    runs, so_far = runs_through(chain, [chain.mortality] * max(risk.cycles, risk.within_cycles), risk.low_run)
    finding = (
        f"At {percent(chain.mortality)} pollution mortality the run {_fate(outlook)}, and the chance of "
        f"{_low_run_soon(risk)} is {percent(so_far[risk.within_cycles - 1], 2)}. "
        f"{_limit_sentence(sweep.critical, risk)}{_fishing_sentence(chain, outlook)}"
    )
    return View(
        of_stock(fitted_stock(inputs), finding),
        cautions=outlook.cautions,
        items=(
            _long_run_figure(chain, sweep, risk),
            _risk_figure(chain, sweep, risk),
            _cycles_figure(chain, runs, risk),
            _risk_by_cycle_figure(so_far, risk),
        ),
        notes=(_stages_note(chain), *band_notes(inputs)),
        offers=fit_offers(inputs),
        is_final=sweep.is_full,
    )


PAGE = Page(
    key="life_cycle.pollution",
    title="Pollution and risk",
    purpose="Shows how far pollution lowers a wild run in the long term, and how much mortality it can bear "
    "before a low run becomes too likely.",
    inputs=("run", _RISK, LINKS),
    more_inputs=("stages", "bands", "policy", "grid", LONG_RUN),
    view=view,
    preview=partial(view, coarse=True),
    presets=(FROM_MY_BROODS,),
    starts_from="broods",
)
