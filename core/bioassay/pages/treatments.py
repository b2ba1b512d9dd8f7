"""Did the treatment work, and equally in every stock?"""

import math
from typing import Any

import numpy as np

from core.base.errors import InputError
from core.base.figure import GREY, PERCENT_RANGE, Axis, Figure, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.rows import combined
from core.base.spreading import side_by_side
from core.base.view import View, provenance
from core.base.wording import counted, listed, number, p_value, sentence_case
from core.bioassay.inputs import BioassayInputs
from core.bioassay.pages.trial import COUNTS, USE_TRIAL, is_a_dose_trial
from core.bioassay.reference import control_among
from core.bioassay.treatments import Cell, TreatmentResult, cell_name, compare_treatments
from core.trial.columns import holds
from core.trial.factors import stock_and_treatment
from core.trial.record import read_trial

_MOST_NAMED, _MOST_IN_WORDS = 8, 3
_TERMS = {"stock": "Stocks", "treatment": "Treatments", "interaction": "Stock × treatment"}


def _label(result: TreatmentResult) -> str:
    return sentence_case(result.measure) + (f" ({result.unit})" if result.unit else "")


def _tests(result: TreatmentResult) -> str:
    terms = {name: term for name, term in result.terms.items() if not math.isnan(term.p)}
    if not terms:
        means = (f"{number(cell.mean.estimate)} in {cell_name(key)}" for key, cell in result.cells.items())
        return f"These tanks cannot test the treatments. {_label(result)}: {listed(means, 4)}."

    def test(name: str) -> str:
        term = terms[name]
        return f"F = {number(round(term.f, 3))} on {term.df} and {result.dispersion.df} df, {p_value(term.p)}"

    if "interaction" in terms and terms["interaction"].p < 0.05:
        return (
            f"The treatment's effect on {result.measure} depends on the stock ({test('interaction')}), "
            "so compare treatments within each stock."
        )
    told = [
        f"{name}s {'differ' if terms[name].p < 0.05 else 'do not differ clearly'} ({test(name)})"
        for name in ("treatment", "stock")
        if name in terms
    ]
    alike = (
        f" The treatment's effect does not clearly depend on the stock ({p_value(terms['interaction'].p)})."
        if "interaction" in terms
        else ""
    )
    return f"In {result.measure}, {' and '.join(told)}.{alike}"


def _rps_text(cell: Cell) -> str:
    assert cell.rps
    if cell.rps_remark:
        value = "not known" if math.isnan(cell.rps.estimate) else f"{number(cell.rps.estimate)}%"
        return f"{value} ({cell.rps_remark})"
    if cell.rps.upper < 0:  # "-1,873% protection" means nothing to a reader
        times, most, least = (
            number(1 - rps / 100) for rps in (cell.rps.estimate, cell.rps.lower, cell.rps.upper)
        )
        return f"none, as its fish were {times} times as likely to die (95% interval {least} to {most})"
    return f"{number(cell.rps.estimate)}% (95% interval {number(cell.rps.lower)} to {number(cell.rps.upper)})"


def _finding(result: TreatmentResult) -> str:
    told = [f"{cell_name(key)}: {_rps_text(cell)}" for key, cell in result.cells.items() if cell.rps]
    if not told or len(told) > _MOST_IN_WORDS:
        return _tests(result)
    return f"{_tests(result)} Relative percent survival against {result.control}. {'; '.join(told)}."


def _stock_series(result: TreatmentResult, stock: str) -> list[Series]:
    """A line through the stock's means, with its tanks beside them."""
    count, colour = len(result.stocks), result.stocks.index(stock)
    room = 0.6 / count
    cells = [(result.treatments.index(key[1]), cell) for key, cell in result.cells.items() if key[0] == stock]
    x = np.array([place for place, _ in cells]) + (colour - (count - 1) / 2) * room
    means = [cell.mean for _, cell in cells]
    y, has_limits = np.array([mean.estimate for mean in means]), not math.isnan(means[0].lower)
    name = stock or "Mean"
    series = (
        [Series(f"{name}, joined", x, y, style="dashed", colour=colour, in_legend=False)] if count > 1 else []
    )
    series.append(
        Series(
            name if stock or not has_limits else "Mean, with 95% interval",
            x,
            y,
            style="points",
            colour=colour,
            lower=np.array([mean.lower for mean in means]) if has_limits else None,
            upper=np.array([mean.upper for mean in means]) if has_limits else None,
            in_legend=count <= _MOST_NAMED,
        )
    )
    return series


def _tank_points(result: TreatmentResult) -> Series:
    count, room = len(result.stocks), 0.6 / len(result.stocks)
    places = [
        result.treatments.index(treatment) + (result.stocks.index(stock) - (count - 1) / 2) * room
        for stock, treatment in result.cells
    ]
    x = np.repeat(places, [len(cell.tanks) for cell in result.cells.values()])
    y = np.concatenate([cell.tanks for cell in result.cells.values()])
    apart = side_by_side(x, y, step=min(0.03, room / 6), most=room / 3)
    return Series("Tanks", x + min(0.08, room / 3) + apart, y, style="points", colour=GREY)


def _figure(result: TreatmentResult) -> Figure:
    series = [part for stock in result.stocks for part in _stock_series(result, stock)]
    has_limits = any(own.lower is not None for own in series)
    by = "stock and treatment" if len(result.stocks) > 1 else "treatment"
    return Figure(
        key="treatment_means",
        name="Treatments",
        title=f"{sentence_case(result.measure)} by {by}{', with 95% intervals' if has_limits else ''}",
        x=Axis("Treatment", categories=result.treatments),
        y=Axis(_label(result), includes=PERCENT_RANGE if result.is_share else ()),
        series=(*series, _tank_points(result)),
    )


def _keys(result: TreatmentResult, cells: dict[tuple[str, str], Cell]) -> dict[str, list[Any]]:
    stocks: dict[str, list[Any]] = {"Stock": [stock for stock, _ in cells]} if result.stocks != ("",) else {}
    return stocks | {"Treatment": [treatment for _, treatment in cells]}


def _means_table(result: TreatmentResult) -> ResultTable:
    cells = result.cells.values()
    columns = _keys(result, dict(result.cells)) | {"Tanks": [len(cell.tanks) for cell in cells]}
    if result.is_share:
        columns |= {
            "Fish": [round(cell.fish) for cell in cells],
            "Died": [round(cell.deaths) for cell in cells],
        }
    columns |= {
        _label(result): [cell.mean.estimate for cell in cells],
        "Lower 95%": [cell.mean.lower for cell in cells],
        "Upper 95%": [cell.mean.upper for cell in cells],
    }
    return ResultTable.of("Means", columns)


def _rps_table(result: TreatmentResult, cells: dict[tuple[str, str], Cell]) -> ResultTable:
    values = [cell.rps for cell in cells.values() if cell.rps]
    columns = _keys(result, cells) | {
        "Relative percent survival": [own.estimate for own in values],
        "Lower 95%": [own.lower for own in values],
        "Upper 95%": [own.upper for own in values],
    }
    if any(cell.rps_remark for cell in cells.values()):
        columns["Remark"] = [sentence_case(cell.rps_remark) for cell in cells.values()]
    note = f"The share of the deaths under {result.control} that the treatment prevented. Below 0, it did harm."
    return ResultTable.of("Relative survival", columns, note)


def _tests_table(result: TreatmentResult) -> ResultTable:
    return ResultTable.of_rows(
        "Tests",
        ("Source", "df", "Deviance" if result.is_share else "Sum of squares", "F", "p"),
        [(_TERMS[name], term.df, term.deviance, term.f, term.p) for name, term in result.terms.items()],
        "Stocks and treatments are each adjusted for the other." if len(result.stocks) > 1 else "",
    )


def _notes(result: TreatmentResult) -> str:
    tanks = counted(sum(len(cell.tanks) for cell in result.cells.values()), "tank")
    blocks = ", with blocks" if result.has_blocks else ""
    if not result.is_share:
        return f"ANOVA of the means of {tanks}{blocks}."
    parts = [f"Logistic regression on the deaths in {tanks}{blocks}."]
    if result.dispersion.value > 0:
        parts.append(
            f"Replicate tanks vary {number(result.dispersion.value)} times as much as chance alone would make "
            "them, and the tests and limits allow for that."
        )
    if not result.control:
        parts.append("Choose the Control treatment to get relative percent survival.")
    return " ".join(parts)


def treatments_view(inputs: BioassayInputs) -> View:
    result = compare_treatments(inputs)
    protected = {key: cell for key, cell in result.cells.items() if cell.rps}
    tables = [_means_table(result), *([_rps_table(result, protected)] if protected else [])]
    tables += [_tests_table(result)] if result.dispersion.value > 0 and result.terms else []
    return View(
        _finding(result),
        cautions=result.cautions,
        items=(_figure(result), *tables),
        notes=(_notes(result), *provenance("Data", inputs.data)),
    )


def _adds_to_the_comparison(inputs: BioassayInputs) -> bool:
    """With one factor and no control, or one treatment a stock, it would only repeat Compare stocks."""
    try:
        stock, treatment = stock_and_treatment(read_trial(inputs))
    except InputError:
        return True  # so that the report names the fault
    has_control = bool(inputs.treatments.control or control_among(treatment.names))
    is_crossed = combined(stock.codes, treatment.codes).max() >= len(stock.names)
    return is_crossed and (len(stock.names) > 1 or has_control) and not is_a_dose_trial(inputs)


PAGE = Page(
    key="bioassay.treatments",
    title="Treatments",
    purpose="Tests whether a vaccine, a diet or another treatment changed mortality, and whether it did so "
    "equally in every stock, with relative percent survival against a control.",
    inputs=("data", USE_TRIAL, "treatments", "counting"),
    more_inputs=("trial", COUNTS),
    view=treatments_view,
    called_for=_adds_to_the_comparison,
    leads=lambda inputs: holds(inputs.data, "group") and holds(inputs.data, "treatment"),
)
