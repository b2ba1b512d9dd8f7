"""Bands and a Ricker curve, fitted to the brood table."""

import math
from dataclasses import astuple

import numpy as np

from core.base.estimate import Estimate
from core.base.figure import RED, Figure, Series
from core.base.page import Action, Page
from core.base.result_table import ResultTable
from core.base.view import View, provenance
from core.base.wording import counted, fish, rounded
from core.life_cycle.brood_fit import BroodFit, fit_broods
from core.life_cycle.broods import with_fitted_bands
from core.life_cycle.inputs import LifeCycleInputs
from core.life_cycle.outlook import escapement_range
from core.life_cycle.pages.figures import (
    ESCAPEMENT_AXIS,
    RETURN_AXIS,
    band_figure,
    brood_points,
    replacement_line,
    run_series,
)
from core.life_cycle.pages.phrases import of_stock
from core.life_cycle.ricker import Ricker

_USE_FIT = Action(
    label="Use the fitted bands",
    help="Makes the other pages describe this stock, in place of the example. You can undo it.",
    change=with_fitted_bands,
)
_NOTE = (
    "A band gives the least, the usual and the most fish that a number of spawners produces. "
    'The other pages take these bands only when you press "Use the fitted bands". '
    "Neither fit allows for error in the counts of spawners."
)


def _ricker_sentence(ricker: Ricker) -> str:
    if math.isnan(ricker.best_escapement):
        return "A Ricker curve finds no best escapement."
    best = Estimate(*(float(f"{value:.3g}") for value in astuple(ricker.best_interval())))
    return f"A Ricker curve puts the best escapement at {best.text()}."


def _finding(fit: BroodFit) -> str:
    by_bands = (
        "By bands fitted to these broods, "
        f"the catch is greatest at {fish(fit.outlook.best_escapement)} spawners."
        if fit.outlook.maximum_catch
        else "By bands fitted to these broods, the stock leaves no surplus to catch."
    )
    return (
        f"{by_bands} {_ricker_sentence(fit.ricker)} "
        f"The bands' 90% range holds {fit.inside} of the {counted(len(fit.broods.complete), 'brood')}."
    )


def _fit_figure(fit: BroodFit) -> Figure:
    rows, escapements = fit.broods.complete, escapement_range(fit.chain)
    runs = fit.chain.returns_from(escapements)
    return Figure(
        key="brood_fit",
        name="Fit",
        title=f"Recruits and spawners{': ' + fit.broods.stock if fit.broods.stock else ''}",
        x=ESCAPEMENT_AXIS,
        y=RETURN_AXIS,
        series=(
            run_series("Fitted bands, with 90% range", escapements, chain=fit.chain, runs=runs, compared=False),
            Series("Ricker curve, average", escapements, fit.ricker.mean_recruits(escapements), colour=RED),
            replacement_line(escapements),
            brood_points("Broods", rows["spawners"], rows["recruits"], years=rows["year"]),
        ),
    )


def _band_figures(fit: BroodFit) -> list[Figure]:
    return [
        band_figure(
            f"fitted_band_{i + 1}", stage.band, source=fit.chain.source_of(i), seen=fit.seen[stage.band.name]
        )
        for i, stage in enumerate(fit.chain.stages)
    ]


def _catch_table(fit: BroodFit) -> ResultTable:
    outlook, ricker = fit.outlook, fit.ricker
    return ResultTable.of_rows(
        "Greatest catch",
        ("Model", "Escapement", "Average catch", "Broods inside the 90% range"),
        [
            ("Fitted bands", rounded(outlook.best_escapement), rounded(outlook.maximum_catch), fit.inside),
            ("Ricker curve", np.round(ricker.best_escapement), np.round(ricker.greatest_catch), None),
        ],
    )


def _ricker_table(ricker: Ricker) -> ResultTable:
    return ResultTable.of_rows(
        "Ricker curve",
        ("Quantity", "Estimate", "Lower 95%", "Upper 95%"),
        [
            ("Recruits a spawner with no crowding, exp(a)", *np.exp(astuple(ricker.a)[:3]).tolist()),
            ("Productivity, a", ricker.a.estimate, ricker.a.lower, ricker.a.upper),
            ("Effect of crowding, b", ricker.b.estimate, ricker.b.lower, ricker.b.upper),
            ("Scatter of broods, as the SD of the logarithm", ricker.sigma, None, None),
        ],
        note="Fitted by least squares: ln(recruits / spawners) = a − b × spawners.",
    )


def view(inputs: LifeCycleInputs) -> View:
    fit = fit_broods(inputs)
    return View(
        of_stock(fit.broods.stock, _finding(fit)),
        cautions=fit.cautions,
        items=(_fit_figure(fit), *_band_figures(fit), _catch_table(fit), _ricker_table(fit.ricker)),
        notes=(_NOTE, *provenance("Brood table", inputs.broods)),
    )


PAGE = Page(
    key="life_cycle.broods",
    title="Brood table",
    purpose="Fits the life cycle to your own stock, from its spawners and the adults that each brood produced, "
    "and finds the escapement that gives the greatest catch.",
    inputs=("broods", "fitting", _USE_FIT),
    more_inputs=("grid",),
    view=view,
)
