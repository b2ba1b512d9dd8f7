"""Mating plan: whom to spawn with whom, and what it gains and costs."""

from dataclasses import replace
from typing import Any

import numpy as np

from core.base.figure import FROM_ZERO, RED, Axis, Figure, Rule, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.view import View
from core.base.wording import counted, percent
from core.heritability.inputs import HeritabilityInputs
from core.heritability.pages.animal_model import (
    has_pedigree,
    offers_for,
    per_unit,
    records_give_pedigree,
    require_tags,
    sources,
    unit_of,
)
from core.heritability.pages.sections import ANIMAL_MODEL, BREEDING, GOAL, METHOD, TEST
from core.heritability.pedigree.inbreeding import described
from core.heritability.pedigree.plan import MatingPlan, plan_matings
from core.heritability.pedigree.table import read_pedigree

_METHOD = (
    "Which fish are spawned sets the rise in inbreeding over the generations. "
    "How they are paired sets only their "
    "own offspring's inbreeding, and no pairing of these parents gives less. "
    "Families are taken to be of equal size."
)


def matings_preview(inputs: HeritabilityInputs) -> View:
    require_tags(inputs)
    size = f"The pedigree has {described(read_pedigree(inputs).pedigree)} " if has_pedigree(inputs) else ""
    return View(f"{size}The plan is being computed…")


def matings_view(inputs: HeritabilityInputs) -> View:
    require_tags(inputs)
    plan = plan_matings(inputs)
    items: list[Figure | ResultTable] = [_sheet(plan), _parents_table(plan)]
    if plan.values and plan.values.can_rank:
        items.insert(0, _trade_figure(plan, inputs.spawning.most_inbreeding))
    return View(
        f"{_pairs_sentence(plan)} {_gain_sentence(plan)}",
        cautions=plan.cautions,
        offers=offers_for(plan.cautions),
        items=tuple(items),
        notes=(f"{_METHOD} {plan.candidates.rule}", *sources(inputs)),
    )


def _pairs_sentence(plan: MatingPlan) -> str:
    return (
        f"Make {counted(len(plan.sires), 'mating')} of {counted(len(set(plan.sires)), 'male')} and "
        f"{counted(len(set(plan.dams)), 'female')}. Their offspring's inbreeding averages "
        f"{percent(plan.kinship.mean(), 2)}, "
        f"against {percent(plan.random_kinship, 2)} if the same fish were paired at random."
    )


def _gain_sentence(plan: MatingPlan) -> str:
    rate = f"inbreeding would rise by {percent(max(0.0, plan.inbreeding_rate), 2)} a generation"
    if not (plan.values and plan.gain and plan.values.can_rank):
        return f"With no breeding values to go by, the least related fish are chosen, and {rate}."
    gain = plan.gain.scaled(per_unit(plan.values)).text(
        2, "percentage points" if plan.values.is_survival else ""
    )
    return f"The expected change in {plan.values.trait} is {gain}, and {rate}."


def _trade_figure(plan: MatingPlan, limit: float) -> Figure:
    assert plan.values and plan.gain
    gain, scale = plan.gain.scaled(per_unit(plan.values)), per_unit(plan.values)
    chosen = Series(
        "This plan, with 95% interval",
        [100 * plan.inbreeding_rate],
        [gain.estimate],
        style="points",
        colour=RED,
        lower=[gain.lower],
        upper=[gain.upper],
    )
    return Figure(
        key="gain_and_inbreeding",
        name="Gain and inbreeding",
        title="What more gain costs in inbreeding",
        caption="Each choice has the same numbers of males and females. Gain is over the average candidate.",
        x=Axis("Rise in inbreeding a generation (%)", includes=FROM_ZERO),
        y=Axis(f"Gain, {unit_of(plan.values)}", includes=FROM_ZERO),
        series=(
            Series("Other choices of parents", 100 * plan.frontier_rates, scale * plan.frontier_gains),
            chosen,
        ),
        rules=(Rule("Your limit", axis="x", value=100 * limit),)
        if limit < 2 * plan.frontier_rates.max()
        else (),
    )


def _sheet(plan: MatingPlan) -> ResultTable:
    count = len(plan.sires)
    columns: dict[str, Any] = {
        "Cross": np.arange(1, count + 1),
        "Female": plan.dams,
        "Male": plan.sires,
        "Kinship (%)": (100 * plan.kinship).round(1),
        "Reserve male": plan.reserves,
        "His kinship (%)": (100 * plan.reserve_kinship).round(1),
    }
    sheet = ResultTable.of(
        "Spawning sheet",
        columns | {name: [""] * count for name in ("Date", "Male used", "Tray")},
        note="A pair's kinship is its offspring's inbreeding: 25% for full sibs, "
        "12.5% for half sibs and 6.3% for "
        "cousins. Use the reserve if the male is not ripe.",
    )
    return replace(sheet, to_fill_in=True)


def _parents_table(plan: MatingPlan) -> ResultTable:
    pedigree, parents = plan.pedigree, plan.parents
    columns: dict[str, Any] = {
        "Tag": pedigree.names_of(parents),
        "Sex": ["M" if name in plan.sires else "F" for name in pedigree.names_of(parents)],
        "Matings": plan.matings,
        "Sire": pedigree.names_of(pedigree.sire[parents]),
        "Dam": pedigree.names_of(pedigree.dam[parents]),
    }
    if values := plan.values:
        columns |= {
            "Breeding value": per_unit(values) * values.value[parents],
            "Accuracy": values.accuracy[parents],
        }
    note = f"Breeding values are in {unit_of(values)}." if values else ""
    return ResultTable.of("Fish to spawn", columns, note=note, in_report=False)


PAGE = Page(
    key="heritability.matings",
    title="Mating plan",
    purpose="Which fish should be spawned, and with which mates, "
    "to gain most for the least inbreeding? It needs a "
    "pedigree with each candidate's sex. With no records, it goes by kinship alone.",
    inputs=("spawning", GOAL, "pedigree"),
    more_inputs=("data", "trial", TEST, ANIMAL_MODEL, METHOD),
    view=matings_view,
    preview=matings_preview,
    group=BREEDING,
    called_for=has_pedigree,
    stood_in_for=records_give_pedigree,
)
