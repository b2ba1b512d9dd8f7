"""The return from an escapement, and the catch that it allows."""

import numpy as np

from core.base.figure import FROM_ZERO, GREY, PERCENT_RANGE, Axis, Figure, Rule, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.view import View
from core.base.wording import fish, percent, rounded
from core.life_cycle.broods import fitted_stock
from core.life_cycle.chain import Chain
from core.life_cycle.inputs import LifeCycleInputs
from core.life_cycle.outlook import STILL_RISING, RunOutlook, escapement_range, modelled
from core.life_cycle.pages.figures import ESCAPEMENT_AXIS, RETURN_AXIS, replacement_line, run_series
from core.life_cycle.pages.phrases import next_return, of_stock
from core.life_cycle.pages.sections import FROM_MY_BROODS, LINKS, LONG_RUN, band_notes, fit_offers


def _finding(chain: Chain, outlook: RunOutlook) -> str:
    opening = f"With {percent(chain.mortality)} pollution mortality, an" if chain.mortality else "An"
    return (
        f"{opening} {next_return(chain, outlook)}, which allows a catch of {fish(outlook.allowable_catch)}. "
        f"The chance that fewer come back than spawned is {percent(outlook.below_replacement, 2)}."
    )


def _returns_figure(returns: Series, chosen: Rule) -> Figure:
    return Figure(
        key="returns",
        name="Returns",
        title="Adults that each escapement brings back",
        x=ESCAPEMENT_AXIS,
        y=RETURN_AXIS,
        series=(returns, replacement_line(returns.x)),
        rules=(chosen,),
    )


def _catch_figure(returns: Series, chosen: Rule, outlook: RunOutlook) -> Figure:
    catch = Series(
        "Allowable catch, with 90% range",
        returns.x,
        np.maximum(0, returns.y - returns.x),
        lower=np.maximum(0, returns.lower - returns.x),
        upper=np.maximum(0, returns.upper - returns.x),
        compared=True,
    )
    greatest = Series(
        "Greatest average catch in this range" if outlook.catch_still_rising else "Greatest average catch",
        [outlook.best_escapement],
        [outlook.maximum_catch],
        style="points",
        colour=GREY,
    )
    return Figure(
        key="allowable_catch",
        name="Catch",
        title="Allowable catch: the average return, less the spawners that replace it",
        x=ESCAPEMENT_AXIS,
        y=Axis("Catch (fish)", includes=FROM_ZERO),
        series=(catch, greatest),
        rules=(chosen,),
    )


def _chances_figure(chain: Chain) -> Figure:
    run = chain.first_run
    levels = np.linspace(0, max(1.0, 1.05 * float(chain.returns.quantile(run, 0.999)), chain.escapement), 120)
    chances = 100 * chain.returns.share_below(run, levels)
    return Figure(
        key="return_chances",
        name="Chances",
        title="Chance that the return from your escapement falls short of each size",
        x=RETURN_AXIS,
        y=Axis("Chance that fewer return (%)", includes=PERCENT_RANGE),
        series=(Series("Chance of fewer returning", levels, chances, compared=True),),
        rules=(Rule("As many as spawned", axis="x", value=chain.escapement),),
        in_report=False,
    )


def _summary_table(outlook: RunOutlook, cycles: int) -> ResultTable:
    first_run = (outlook.expected_return, outlook.return_p05, outlook.return_p95)
    long_run = (outlook.equilibrium_mean, outlook.equilibrium_p05, outlook.equilibrium_p95)
    return ResultTable.of_rows(
        "Summary",
        ("Quantity", "Fish", "90% range, from", "90% range, to"),
        [
            ("Average return", *map(rounded, first_run)),
            ("Allowable catch", rounded(outlook.allowable_catch), None, None),
            ("Greatest average catch", rounded(outlook.maximum_catch), None, None),
            ("Escapement that gives it", rounded(outlook.best_escapement), None, None),
            (f"Run after {cycles} generations", *map(rounded, long_run)),
        ],
        note=STILL_RISING if outlook.catch_still_rising else "",
    )


def view(inputs: LifeCycleInputs) -> View:
    chain, outlook = modelled(inputs)
    escapements = escapement_range(chain)
    returns = run_series(
        "Average return, with 90% range", escapements, chain=chain, runs=chain.returns_from(escapements)
    )
    chosen = Rule("Your escapement", axis="x", value=chain.escapement)
    return View(
        of_stock(fitted_stock(inputs), _finding(chain, outlook)),
        cautions=outlook.cautions,
        items=(
            _returns_figure(returns, chosen),
            _catch_figure(returns, chosen, outlook),
            _chances_figure(chain),
            _summary_table(outlook, inputs.risk.cycles),
        ),
        notes=band_notes(inputs),
        offers=fit_offers(inputs),
    )


PAGE = Page(
    key="life_cycle.returns",
    title="Returns",
    purpose="Gives the adults that a wild run's spawners will produce, and the catch that they allow.",
    inputs=("run", LINKS, "stages"),
    more_inputs=("bands", "policy", "grid", LONG_RUN),
    view=view,
    presets=(FROM_MY_BROODS,),
    starts_from="broods",
)
