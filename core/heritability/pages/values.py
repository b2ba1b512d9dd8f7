"""Breeding values: every fish's, tested or not, and the trend over the years."""

import numpy as np

from core.base.estimate import Z_95, Estimate
from core.base.fields import validate
from core.base.figure import BLUE, RED, Axis, Figure, Rule, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.rows import Array
from core.base.view import View
from core.base.wording import counted, number, percent
from core.heritability.inputs import HeritabilityInputs
from core.heritability.pages.animal_model import (
    model_note,
    offers_for,
    per_unit,
    require_tags,
    sources,
    thinned,
    unit_of,
)
from core.heritability.pages.sections import ANIMAL_MODEL, BREEDING, GOAL, METHOD, TEST
from core.heritability.pedigree.lineage import FEMALE, MALE
from core.heritability.pedigree.values import BreedingValues, Trend, predict_breeding_values

_BEST_LISTED = 30
_SEXES = {MALE: "M", FEMALE: "F"}
_MEANING = (
    "A breeding value is a fish's genetic worth, above or below the founders': "
    "its offspring inherit half of it. "
    "Accuracy runs from 0 to 1. Untested full sibs with no offspring all have their parents' average. "
    "The intervals "
    "leave out the uncertainty in h² itself."
)


def values_view(inputs: HeritabilityInputs, *, with_trend: bool = True) -> View:
    require_tags(inputs)
    validate(inputs, "selection.goal")
    found, sign = predict_breeding_values(inputs), inputs.selection.sign
    ranked = _ranked(found, found.candidates.animals, sign)
    trend = found.trend() if with_trend and found.can_rank else None
    items: list[Figure | ResultTable] = []
    if len(ranked):
        items += [
            _rank_figure(found, ranked),
            _fish_table("Best candidates", found, ranked[:_BEST_LISTED], in_report=True),
        ]
    everyone = _ranked(found, np.flatnonzero(found.fit.pedigree.is_named), sign)
    items += [_fish_table("All fish", found, everyone, in_report=False), _family_table(found, sign)]
    items += [_trend_figure(found, trend)] if trend else []
    return View(
        _finding(found, ranked, everyone) + (f" {_trend_sentence(found, trend)}" if trend else ""),
        cautions=found.cautions,
        offers=offers_for(found.cautions),
        items=tuple(item for item in items if isinstance(item, Figure) or len(item)),
        notes=(
            f"{_MEANING} {found.candidates.rule}",
            f"{model_note(found.fit)} h² is {number(found.fit.h2, 2)}.{_scale(found)}",
            *sources(inputs),
        ),
    )


def _scale(found: BreedingValues) -> str:
    if (survival := found.fit.terms.trait.survival) is None:
        return ""
    return (
        f" These are for living or dying (the observed scale), in a test that {percent(survival, 2)} survive. "
        "Survival cannot pass 0 or 100%, so read large values as ranks."
    )


def _ranked(found: BreedingValues, fish: Array, sign: int) -> Array:
    return fish[np.argsort(-sign * found.value[fish], kind="stable")]


def _finding(found: BreedingValues, ranked: Array, everyone: Array) -> str:
    if not found.can_rank:
        return "Relatives are no more alike than chance would make them, so these records cannot rank the fish."
    fish, among = (ranked, "candidate") if len(ranked) else (everyone, "tagged parent")
    value, margin = found.value[fish[0]], Z_95 * found.se[fish[0]]
    best = Estimate(value, value - margin, value + margin).scaled(per_unit(found))
    tied = int(np.sum(np.isclose(found.value[fish], value, rtol=1e-9, atol=0)))
    name = f"fish {tag}" if (tag := found.names[fish[0]]).isdecimal() else tag
    who = f"{name} ranks" if tied == 1 else f"{name} and {counted(tied - 1, 'other')} rank"
    return (
        f"Of {counted(len(fish), among)}, {who} best for {found.trait}, with a breeding value of "
        f"{best.text(2, 'percentage points' if found.is_survival else '')} and an accuracy of "
        f"{number(found.accuracy[fish[0]], 2)}."
    )


def _trend_sentence(found: BreedingValues, trend: Trend) -> str:
    slope = trend.slope.scaled(per_unit(found)).text(2, "points" if found.is_survival else "")
    return f"The genetic trend is {slope} a {trend.periods.name.lower()}."


def _rank_figure(found: BreedingValues, ranked: Array) -> Figure:
    rank = thinned(len(ranked))
    fish, scale = ranked[rank], per_unit(found)
    is_tested = ~np.isnan(found.record[fish])
    series = tuple(
        Series(
            name,
            scale * found.value[fish[chosen]],
            found.accuracy[fish[chosen]],
            style="points",
            colour=colour,
            point_names=tuple(found.fit.pedigree.names_of(fish[chosen])),
        )
        for name, colour, chosen in (
            ("Own record", BLUE, is_tested),
            ("Known through relatives", RED, ~is_tested),
        )
        if chosen.any()
    )
    return Figure(
        key="candidates",
        name="Candidates",
        title="Each candidate's breeding value, and how well it is known",
        caption=f"An even sample of {len(fish):,} of the {len(ranked):,} candidates."
        if len(fish) < len(ranked)
        else "",
        x=Axis(f"Breeding value, {unit_of(found)}"),
        y=Axis("Accuracy", includes=(0.0, 1.0)),
        series=series,
    )


def _fish_table(name: str, found: BreedingValues, fish: Array, *, in_report: bool) -> ResultTable:
    pedigree, scale = found.fit.pedigree, per_unit(found)
    columns = {
        "Rank": np.arange(1, len(fish) + 1),
        "Tag": pedigree.names_of(fish),
        "Sex": [_SEXES.get(sex, "") for sex in pedigree.sex[fish].tolist()],
        "Breeding value": scale * found.value[fish],
        "Standard error": scale * found.se[fish],
        "Accuracy": found.accuracy[fish],
        "Own record": found.record[fish],
        "Inbreeding (%)": 100 * found.inbreeding[fish],
        "Sire": pedigree.names_of(pedigree.sire[fish]),
        "Dam": pedigree.names_of(pedigree.dam[fish]),
    }
    if not in_report:
        columns["Candidate"] = np.isin(fish, found.candidates.animals)
    record = " A record is 1 for a survivor and 0 for a fish that died." if found.is_survival else ""
    return ResultTable.of(
        name, columns, note=f"Breeding values are in {unit_of(found)}.{record}", in_report=in_report
    )


def _family_table(found: BreedingValues, sign: int) -> ResultTable:
    sibs, pedigree, scale = found.untested(), found.fit.pedigree, per_unit(found)
    order = np.argsort(-sign * sibs.value, kind="stable")
    return ResultTable.of(
        "Untested sibs",
        {
            "Rank": np.arange(1, len(order) + 1),
            "Sire": pedigree.names_of(sibs.sire[order]),
            "Dam": pedigree.names_of(sibs.dam[order]),
            "Fish with records": sibs.records[order],
            "Breeding value": scale * sibs.value[order],
            "Standard error": scale * sibs.se[order],
            "Accuracy": sibs.accuracy[order],
        },
        note="For any untested fish of each family, whether or not the pedigree lists it, "
        f"in {unit_of(found)}.",
        in_report=False,
    )


def _trend_figure(found: BreedingValues, trend: Trend) -> Figure:
    means = [mean.scaled(per_unit(found)) for mean in trend.means]
    series = Series(
        "Mean breeding value, with 95% interval",
        trend.periods.values,
        [mean.estimate for mean in means],
        lower=[mean.lower for mean in means],
        upper=[mean.upper for mean in means],
    )
    return Figure(
        key="genetic_trend",
        name="Genetic trend",
        title=f"Genetic trend in {found.trait}",
        x=Axis(trend.periods.name, scale="whole"),
        y=Axis(f"Breeding value, {unit_of(found)}"),
        series=(series,),
        rules=(Rule("", axis="y", value=0),),
    )


PAGE = Page(
    key="heritability.values",
    title="Breeding values",
    purpose="Which fish are best to breed from, "
    "including the untested sibs of those that were challenged, and is "
    "the stock improving? It needs records, and each fish's tag and parents.",
    inputs=(GOAL, "data", "pedigree"),
    more_inputs=("trial", TEST, ANIMAL_MODEL, METHOD),
    view=values_view,
    preview=lambda inputs: values_view(inputs, with_trend=False),
    group=BREEDING,
)
