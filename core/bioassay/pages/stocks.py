"""Do the stocks differ, and by how much?"""

import math

import numpy as np

from core.base.estimate import Estimate
from core.base.figure import GREY, Axis, Figure, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.spreading import side_by_side
from core.base.view import View, provenance
from core.base.wording import counted, listed, number, p_value, sentence_case
from core.bioassay.anova import Anova
from core.bioassay.compare import compared
from core.bioassay.inputs import BioassayInputs
from core.bioassay.letters import letters
from core.bioassay.pages.trial import USE_TRIAL, compared_noun, is_a_dose_trial, log_rank_note, log_rank_text
from core.bioassay.results import BioassayResult, Tanks
from core.trial.nouns import Noun

_MOST_LETTERED = 30


def _amount(value: float, tanks: Tanks) -> str:
    return f"{number(value)}{'' if tanks.is_share else ' '}{tanks.unit}".strip()


def _label(tanks: Tanks) -> str:
    return sentence_case(tanks.measure) + (f" ({tanks.unit})" if tanks.unit else "")


def _difference_unit(tanks: Tanks) -> str:
    return "percentage points" if tanks.is_share or tanks.unit == "%" else tanks.unit


def _means(tanks: Tanks, anova: Anova) -> list[Estimate]:
    """In the units of the data. Tanks that agree exactly give no interval."""
    means = (anova.combination(weights) for weights in np.eye(len(anova.means)))
    limits = ((mean.estimate, mean.lower, mean.upper)[: 3 if anova.error.ss else 1] for mean in means)
    return [Estimate(*(float(tanks.shown(value)) for value in values)) for values in limits]


def _untested(result: BioassayResult, noun: Noun) -> str:
    tanks = result.compared
    means = np.bincount(tanks.group.codes, tanks.value) / np.bincount(tanks.group.codes)
    values = (
        f"{name} {_amount(tanks.shown(mean), tanks)}"
        for name, mean in zip(tanks.group.names, means, strict=True)
    )
    seen = f"{sentence_case(tanks.measure)}: {listed(values, 4)}."
    if test := result.log_rank:
        verdict = "differ" if test.p < 0.05 else "do not differ clearly"
        return (
            f"The mortality curves {verdict} (log-rank {log_rank_text(test)}), "
            f"but tanks give no test of the {noun.many}. {seen}"
        )
    return (
        f"These data cannot test whether {noun.many} differ: that takes two or more {noun.many}, "
        f"with replicate tanks that vary. {seen}"
    )


def _finding(result: BioassayResult, noun: Noun) -> str:
    anova, tanks = result.anova, result.compared
    if anova is None or math.isnan(anova.group.p):
        return _untested(result, noun)
    test, means = anova.group, _means(tanks, anova)

    def mean_text(code: int) -> str:
        mean = means[code]
        return f"{_amount(mean.estimate, tanks)} (95% interval {number(mean.lower)} to {number(mean.upper)})"

    if not test.ss:
        return f"The {noun.many} have the same mean {tanks.measure}, {mean_text(0)}."
    high, low = int(np.argmax(anova.means)), int(np.argmin(anova.means))
    verdict = f"{noun.many.title()} {'differ' if test.p < 0.05 else 'do not differ clearly'}"
    gap = f"{number(means[high].estimate - means[low].estimate)} {_difference_unit(tanks)}".strip()
    return (
        f"{verdict} in {tanks.measure} (F = {number(round(test.f, 3))} on {test.df} and {anova.error.df} "
        f"df, {p_value(test.p)}). "
        f"Highest: {anova.stocks[high]}, {mean_text(high)}. Lowest: {anova.stocks[low]}, "
        f"{mean_text(low)}. The gap is {gap}."
    )


def _letters(anova: Anova) -> tuple[str, ...]:
    if not anova.error.ss or len(anova.stocks) > _MOST_LETTERED:
        return ()
    pairs = anova.pairs()
    differ = pairs.tukey_p < 0.05
    return letters(
        anova.means, list(zip(pairs.first[differ].tolist(), pairs.second[differ].tolist(), strict=True))
    )


def _figure(tanks: Tanks, anova: Anova | None, noun: Noun) -> Figure:
    shown, codes = tanks.shown(tanks.value), tanks.group.codes
    offsets = side_by_side(codes, shown, step=min(0.1, 0.022 * len(tanks.group.names)), most=0.4)
    beside = 0.1 + np.abs(offsets).max() if anova else 0
    series = [Series("Tanks", codes + beside + offsets, shown, style="points", colour=GREY)]
    if anova:
        means, has_limits = _means(tanks, anova), bool(anova.error.ss)
        series.insert(
            0,
            Series(
                f"{noun.one.title()} mean{', with 95% interval' if has_limits else ''}",
                np.arange(len(means)),
                [mean.estimate for mean in means],
                style="points",
                lower=np.array([mean.lower for mean in means]) if has_limits else None,
                upper=np.array([mean.upper for mean in means]) if has_limits else None,
                letters=_letters(anova),
            ),
        )
    return Figure(
        key="stock_means",
        name=noun.many.title(),
        title=f"{sentence_case(tanks.measure)} by {noun.one}",
        x=Axis(noun.one.title(), categories=tanks.group.names),
        y=Axis(_label(tanks)),
        series=tuple(series),
    )


def _means_table(tanks: Tanks, anova: Anova, noun: Noun) -> ResultTable:
    means = _means(tanks, anova)
    columns = {
        noun.one.title(): anova.stocks,
        "Tanks": anova.tanks,
        _label(tanks): [mean.estimate for mean in means],
        "Lower 95%": [mean.lower for mean in means],
        "Upper 95%": [mean.upper for mean in means],
    }
    return ResultTable.of("Means", columns, "Converted back from arcsine degrees." if tanks.is_share else "")


def _anova_table(result: BioassayResult, anova: Anova, noun: Noun) -> ResultTable:
    lines = [
        ("Blocks", anova.block),
        (noun.many.title(), anova.group),
        *((f"    {contrast.name}", contrast.test) for contrast in result.contrasts),
        ("    Remainder", result.remainder),
        ("Error", anova.error),
    ]
    return ResultTable.of_rows(
        "ANOVA",
        ("Source", "df", "Sum of squares", "Mean square", "F", "p"),
        [(name, line.df, line.ss, line.mean_square, line.f, line.p) for name, line in lines if line],
        "In arcsine degrees." if result.compared.is_share else "",
    )


def _difference_header(tanks: Tanks) -> str:
    return f"Difference ({unit})" if (unit := _difference_unit(tanks)) else "Difference"


def _contrast_table(result: BioassayResult) -> ResultTable:
    contrasts, tanks = result.contrasts, result.compared
    columns = {
        "Contrast": [contrast.name for contrast in contrasts],
        _difference_header(tanks): [contrast.shown.estimate for contrast in contrasts],
        "Lower 95%": [contrast.shown.lower for contrast in contrasts],
        "Upper 95%": [contrast.shown.upper for contrast in contrasts],
        "p": [contrast.test.p for contrast in contrasts],
    }
    if tanks.is_share:
        columns["In arcsine degrees"] = [contrast.difference.estimate for contrast in contrasts]
    columns["Standard error (degrees)" if tanks.is_share else "Standard error"] = [
        c.difference.se for c in contrasts
    ]
    return ResultTable.of("Contrasts", columns)


def _pairs_table(tanks: Tanks, anova: Anova, noun: Noun) -> ResultTable:
    pairs, names = anova.pairs(), np.array(anova.stocks)
    middle = (anova.means[pairs.first] + anova.means[pairs.second]) / 2
    columns = {
        noun.one.title(): names[pairs.first],
        "Minus": names[pairs.second],
        _difference_header(tanks): tanks.shown_difference(middle, pairs.difference),
        "Lower 95%": tanks.shown_difference(middle, pairs.difference - pairs.tukey_margin),
        "Upper 95%": tanks.shown_difference(middle, pairs.difference + pairs.tukey_margin),
        "p": pairs.tukey_p,
    }
    columns |= (
        {"In arcsine degrees": pairs.difference, "LSD (degrees)": pairs.lsd}
        if tanks.is_share
        else {"LSD (5%)": pairs.lsd}
    )
    note = (
        "p and the 95% limits are Tukey's, which allow for comparing every pair. "
        "The two-sided least significant difference (LSD) does not."
    )
    return ResultTable.of("Pairs", columns, note)


def _deaths_table(result: BioassayResult, noun: Noun) -> ResultTable:
    rows = [(name, round(fish), round(dead), 100 * dead / fish) for name, (fish, dead) in result.counts.items()]
    return ResultTable.of_rows(
        "Deaths", (noun.one.title(), "Fish", "Died", "Died (%)"), rows, f"All of a {noun.one}'s tanks together."
    )


def _tables(result: BioassayResult, noun: Noun) -> list[ResultTable]:
    tables = []
    if anova := result.anova:
        tables += [_means_table(result.compared, anova, noun)]
        tables += [_pairs_table(result.compared, anova, noun)] if anova.error.ss else []
        tables += [_contrast_table(result)] if result.contrasts and anova.error.ss else []
        tables += [_anova_table(result, anova, noun)]
    return tables + ([_deaths_table(result, noun)] if result.counts else [])


def _notes(inputs: BioassayInputs, result: BioassayResult) -> list[str]:
    notes = []
    if result.anova:
        design = "Randomized-block" if result.anova.block else "One-way"
        test = f" {log_rank_note(result.log_rank)}" if result.log_rank else ""
        lettered = " Groups that share no letter differ by Tukey's test." if _letters(result.anova) else ""
        notes.append(f"{design} ANOVA of {counted(len(result.compared.value), 'tank')}.{lettered}{test}")
    if result.groups and inputs.settings.control:
        notes.append(f"Corrected for deaths in {inputs.settings.control}, which is left out of the ANOVA.")
    return [*notes, *provenance("Data", inputs.data)]


def stocks_view(inputs: BioassayInputs) -> View:
    result, noun = compared(inputs), compared_noun(inputs)
    return View(
        _finding(result, noun),
        cautions=result.cautions,
        items=(_figure(result.compared, result.anova, noun), *_tables(result, noun)),
        notes=tuple(_notes(inputs, result)),
    )


PAGE = Page(
    key="bioassay.stocks",
    title="Compare stocks",
    purpose="Tests whether stocks or treatments differ in mortality, or in anything measured, "
    "from a trial with replicate tanks.",
    inputs=("data", USE_TRIAL, "trial", "settings"),
    more_inputs=("contrasts", "times"),
    view=stocks_view,
    called_for=lambda inputs: not is_a_dose_trial(inputs),
)
