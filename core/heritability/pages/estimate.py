"""Estimate: h2 with its interval, and the variances behind it."""

from functools import lru_cache, partial

import numpy as np

from core.base.figure import FROM_ZERO, GREY, Axis, Figure, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.rows import Array
from core.base.view import View, provenance
from core.base.wording import counted, listed, percent, sentence_case
from core.heritability.cells import Cells
from core.heritability.estimate import estimated, prepare
from core.heritability.inputs import METHODS, HeritabilityInputs, MeanSquares, uses_animal_model
from core.heritability.matings import ANIMAL, DESCRIPTIONS, compared, component_names, h2_rules
from core.heritability.pages.animal_model import (
    is_shown_as_recorded,
    model_note,
    offers_for,
    recorded_figure,
    relatives_figure,
    sources,
)
from core.heritability.pages.effects import effects_notes, effects_tables
from core.heritability.pages.finding import h2_finding
from core.heritability.pages.sections import ANIMAL_MODEL, METHOD, TEST, USE_TRIAL
from core.heritability.pedigree.fit import fitted
from core.heritability.pedigree.records import read_records
from core.heritability.results import HeritabilityResult

_MATERNAL = (
    "Estimates that use the dams run high, as they include what a mother gives besides genes, such as egg "
    "size. Use the one from the sires."
)
_PUBLISHED_SQUARES = "Example: the mean squares that the gas bubble thesis prints for survival at 36 hours."
_MOST_COLOURED_TANKS = 6


def estimate_view(inputs: HeritabilityInputs, *, intervals: bool = True) -> View:
    result = estimated(inputs) if intervals else estimated(inputs, ())
    items: list[Figure | ResultTable] = [_components_figure(result), _h2_table(result), _variance_table(result)]
    items += [_anova_table(result)] if result.anova else effects_tables(result)
    if result.design == ANIMAL:
        fit = fitted(inputs)
        items.insert(0, relatives_figure(fit))
        notes = [f"{_method_note(result)} {model_note(fit)}", *effects_notes(result), *sources(inputs)]
    elif inputs.model.source == "table":
        cells = prepare(inputs).cells
        items.insert(0, _family_figure(cells, who=compared(result.design)[0]))
        design = f"{_method_note(result)} {_design_note(result, cells)}"
        notes = [design, *effects_notes(result), *provenance("Data", inputs.data)]
    else:
        notes = [_method_note(result)]
        if inputs.mean_squares == MeanSquares():
            notes.append(_PUBLISHED_SQUARES)
    return View(
        h2_finding(result),
        cautions=result.cautions,
        offers=offers_for(result.cautions),
        items=tuple(items),
        notes=tuple(notes),
        is_final=bool(result.anova),  # its intervals come with its estimates
    )


def _data_figure(inputs: HeritabilityInputs) -> Figure | None:
    """None where it depends on the fit, or where the fit takes no time."""
    if uses_animal_model(inputs):
        records = read_records(inputs)
        return recorded_figure(records.pedigree, records.trait) if is_shown_as_recorded(records.trait) else None
    if inputs.model.source != "table" or (prepared := prepare(inputs)).method in ("anova", "thesis"):
        return None
    return _family_figure(prepared.cells, who=compared(prepared.design.name)[0])


def _method_note(result: HeritabilityResult) -> str:
    because = f", because {result.why}" if result.why else ""
    transformed = "" if result.trait == result.measure else f" Analysed as: {result.trait}."
    return f"{METHODS[result.method]}{because}. Interval: {result.interval}.{transformed}"


def _design_note(result: HeritabilityResult, cells: Cells) -> str:
    who, several = compared(result.design)
    counts = {(who, several): len(cells.sire.names), ("dam", "dams"): len(cells.dam.names)}
    counts |= {("tank", "tanks"): len(cells.tank.names), ("fish", "fish"): round(cells.fish.sum())}
    sizes = listed(counted(count, *words) for words, count in counts.items() if count)
    multiple = h2_rules(result.design)["sire"][0]
    return (
        f"{DESCRIPTIONS[result.design]}: {sizes}. h² is {multiple} times the {several}' share of the variance."
    )


def _by_tank(cells: Cells) -> dict[str, Array]:
    """Which cells each series holds."""
    if 1 < len(cells.tank.names) <= _MOST_COLOURED_TANKS:
        return {f"Tank {name}": cells.tank.codes == code for code, name in enumerate(cells.tank.names)}
    return {
        "One family in one tank" if cells.tank.names else "One family": np.ones(len(cells.fish), dtype=bool)
    }


@lru_cache(maxsize=1)
def _family_figure(cells: Cells, *, who: str) -> Figure:
    sire = cells.sire
    sire_mean = np.bincount(sire.codes, cells.mean * cells.fish) / np.bincount(sire.codes, cells.fish)
    order = np.argsort(sire_mean, kind="stable")
    place = np.argsort(order)[sire.codes]
    names = np.array(cells.names())
    groups = _by_tank(cells)
    points = (
        Series(
            name,
            place[member] + 0.5 * (index + 0.5) / len(groups) - 0.25,  # tanks stand side by side
            cells.mean[member],
            style="points",
            colour=index,
            point_names=tuple(names[member]),
        )
        for index, (name, member) in enumerate(groups.items())
    )
    return Figure(
        key="families",
        name="Families",
        title="Family means by sire" if who == "sire" else "Family means",
        x=Axis(f"{who.capitalize()}, from lowest to highest", categories=tuple(sire.names[i] for i in order)),
        y=Axis(sentence_case(cells.trait)),
        series=(
            *points,
            Series(f"{who.capitalize()} mean", np.arange(len(order)), sire_mean[order], colour=GREY),
        ),
    )


def _sources(result: HeritabilityResult) -> tuple[str, ...]:
    return tuple(component_names(result.design).get(term, term) for term in result.variance)


def _percent_of_variance(result: HeritabilityResult) -> Array:
    variance = np.array(list(result.variance.values()))
    return 100 * variance / variance.sum()


def _components_figure(result: HeritabilityResult) -> Figure:
    *among, within = _percent_of_variance(result)
    rest = "residual" if result.design == ANIMAL else "among fish of one family"
    return Figure(
        key="components",
        name="Components",
        title=f"Sources of variation (the other {percent(within / 100)} is {rest})",
        x=Axis("Source of variation", categories=_sources(result)[:-1]),
        y=Axis("Share of total variance (%)", includes=FROM_ZERO),
        series=(Series("Share of variance", np.arange(len(among)), among, style="bars", in_legend=False),),
    )


def _h2_table(result: HeritabilityResult) -> ResultTable:
    kinds = {
        "All relatives" if result.design == ANIMAL else compared(result.design)[0].capitalize(): result.h2,
        "Dam": result.h2_dam,
        "Sire and dam": result.h2_combined,
        "Sire, by the thesis's second formula": result.h2_second,
    }
    scales = (result.scale,) if result.survival is None else (result.scale, "observed", "liability")
    rows = [
        (
            name,
            scale,
            shown.estimate,
            shown.se if result.anova or result.variance_se else None,
            shown.lower,
            shown.upper,
        )
        for scale in dict.fromkeys(scales)
        for name, h2 in kinds.items()
        if h2 and (shown := result.h2_on(scale, h2))
    ]
    note = f"Interval: {result.interval}."
    return ResultTable.of_rows(
        "Heritability",
        ("Estimate from", "Scale", "h²", "Standard error", "Lower 95%", "Upper 95%"),
        rows,
        note=f"{note} {_MATERNAL}" if result.h2_dam else note,
    )


def _variance_table(result: HeritabilityResult) -> ResultTable:
    return ResultTable.of(
        "Variances",
        {
            "Source": _sources(result),
            "Variance": list(result.variance.values()),
            **({"Standard error": list(result.variance_se.values())} if result.variance_se else {}),
            "Share (%)": _percent_of_variance(result),
        },
        note='A source with "×" is the two acting together, as when families rank differently in each tank.'
        if any("×" in source for source in _sources(result))
        else "",
    )


def _anova_table(result: HeritabilityResult) -> ResultTable:
    rows = [
        (a.source, round(a.df), a.df * a.mean_square, a.mean_square, a.f, a.p, a.tested_against)
        for a in result.anova
    ]
    return ResultTable.of_rows(
        "ANOVA",
        ("Source", "df", "Sum of squares", "Mean square", "F", "p", "Tested against"),
        rows,
        note="df is degrees of freedom. A test against several mean squares uses Satterthwaite's df.",
    )


PAGE = Page(
    key="heritability.estimate",
    title="Estimate",
    purpose="How much of the variation in survival, or in any measurement, is inherited? It needs a test of "
    "fish whose sires, families or pedigree are known.",
    inputs=("data", USE_TRIAL, "trial", TEST, "mean_squares"),
    more_inputs=(METHOD, "pedigree", ANIMAL_MODEL),
    view=estimate_view,
    preview=partial(estimate_view, intervals=False),
    data_figure=_data_figure,
)
