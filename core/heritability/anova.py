"""Variance components from the unweighted-means ANOVA of a balanced design.

A term's expected mean square is W/n plus, for it and each finer term, that term's variance times the cells in
one of its levels. Solving those equations gives the usual formulas, such as sire = (M - F - MR + FR)/(rf).
The thesis takes sire = (M - F)/(rf) and dam = (F - MR)/r.
"""

import math

import numpy as np

from core.base.estimate import Estimate
from core.base.frozen import frozen
from core.base.rows import Array, combined
from core.base.special import fdtrc
from core.heritability.cells import Cells
from core.heritability.design import Design, determines, levels
from core.heritability.inputs import MeanSquares
from core.heritability.matings import SIRES_WITHIN_DAMS, component_names, h2_rules
from core.heritability.results import AnovaLine, Fit

THESIS_TERMS = ("sire", "dam", "sire_tank", "dam_tank")
_TWO_SE = "h² ± 2 standard errors, cut at 0"
_TWO_SE_OR_NEGATIVE = f"{_TWO_SE}; for a negative h², from 2 standard errors below it to 2 above 0"


@frozen(kw_only=True)
class Squares:
    mating: str
    terms: tuple[str, ...]
    df: Array
    mean_square: Array
    expectation: Array  # [t, u]: the multiple of u's variance in t's mean square
    within: float
    within_df: float
    fish_per_cell: float
    tank: tuple[float, float] | None = None  # df and mean square


def entered_squares(given: MeanSquares) -> Squares:
    m, f, r, n = given.sires, given.dams_per_sire, given.tanks, given.fish_per_cell
    return Squares(
        mating="nested",
        terms=THESIS_TERMS,
        df=np.array([m - 1, m * (f - 1), (m - 1) * (r - 1), m * (f - 1) * (r - 1)], dtype=float),
        mean_square=np.array([given.sire, given.dam, given.sire_tank, given.dam_tank]),
        expectation=np.array([[r * f, r, f, 1], [0, r, 0, 1], [0, 0, f, 1], [0, 0, 0, 1]], dtype=float),
        within=given.within,
        within_df=m * f * r * (n - 1),
        fish_per_cell=n,
    )


def is_balanced(cells: Cells, design: Design) -> bool:
    family = combined(cells.sire.codes, cells.dam.codes)
    count = len(cells.mean)
    complete = levels(design.tank) == 1 or levels(family) * levels(design.tank) == count
    crossed = design.name != "factorial" or levels(family) == len(cells.sire.names) * len(cells.dam.names)
    even = all(np.ptp(np.bincount(codes)) == 0 for codes in design.terms.values())
    return complete and crossed and even and max(map(levels, design.terms.values())) == count


def computed_squares(cells: Cells, design: Design) -> Squares:
    effects = {"tank": design.tank} | design.terms
    left = cells.mean - cells.mean.mean()
    df: dict[str, int] = {}
    squares = {}
    for term, codes in sorted(effects.items(), key=lambda item: levels(item[1])):
        effect = (np.bincount(codes, left) / np.bincount(codes))[codes]
        left = left - effect
        df[term] = (
            levels(codes) - 1 - sum(own for other, own in df.items() if determines(codes, effects[other]))
        )
        squares[term] = float(effect @ effect) / max(df[term], 1)
    terms = tuple(design.terms)
    expectation = [
        [len(left) / levels(effects[u]) * determines(effects[u], effects[t]) for u in terms] for t in terms
    ]
    return Squares(
        mating=design.name,
        terms=terms,
        df=np.array([df[t] for t in terms], dtype=float),
        mean_square=np.array([squares[t] for t in terms]),
        expectation=np.array(expectation),
        within=cells.within_variance,
        within_df=cells.within_df,
        fish_per_cell=float(1 / np.mean(1 / cells.fish)),
        tank=(df["tank"], squares["tank"]) if df["tank"] else None,
    )


def _with_interval(weight: Array, mean_square: Array, df: Array, *, own: int) -> Estimate:
    """h2 = sum(weight x mean square), with limits two standard errors either side, cut at 0.

    A negative h2 comes of a mean square, `own`, that is small by chance, which shrinks the standard error too.
    The error is then the one that a true h2 of 0 would have, and the upper limit is measured from 0.
    """

    def se(squares: Array) -> float:
        return math.sqrt(np.sum(2 * (weight * squares) ** 2 / df))

    estimate = float(weight @ mean_square)
    if estimate > 0:
        error = se(mean_square)
        return Estimate(estimate, lower=max(0.0, estimate - 2 * error), upper=estimate + 2 * error, se=error)
    at_zero = np.maximum(mean_square, mean_square[-1])
    at_zero[own] -= min(0.0, weight @ at_zero) / weight[own]
    error = se(at_zero)
    return Estimate(estimate, lower=estimate - 2 * error, upper=2 * error, se=error)


def fit_anova(squares: Squares, *, thesis: bool) -> Fit:
    """Each variance is a weighted sum of mean squares, sum(a MS).

    As in the gas bubble thesis, the standard error of h2 is its multiple x sqrt(sum(2 (a MS)^2 / df)) / total.
    """
    terms = squares.terms
    weights = np.linalg.inv(squares.expectation)
    if thesis:
        weights[0] = np.array([1, -1, 0, 0]) / squares.expectation[0, 0]
        weights[1] = np.array([0, 1, -1, 0]) / squares.expectation[1, 1]
    # Each row now weighs the terms' mean squares and, last, the error W/n.
    weights = np.column_stack([weights, -weights.sum(axis=1)])
    weights[np.abs(weights) < 1e-12] = 0
    mean_square = np.append(squares.mean_square, squares.within / squares.fish_per_cell)
    df = np.append(squares.df, max(squares.within_df, 1))
    variance = dict(zip(terms, (weights @ mean_square).tolist(), strict=True)) | {"residual": squares.within}

    def heritability(multiple: int, members: tuple[str, ...], total: float) -> Estimate:
        if total <= 0:
            return Estimate(math.nan)
        rows = [terms.index(term) for term in members]
        weight = multiple * weights[rows].sum(axis=0) / total
        return _with_interval(weight, mean_square, df, own=max(rows, key=lambda row: weight[row]))

    total = sum(variance.values())
    h2 = {
        kind: heritability(*rule, total)
        for kind, rule in h2_rules(squares.mating).items()
        if set(rule[1]) <= set(terms)
    }
    if thesis:
        h2["second"] = heritability(
            4, ("sire",), total - variance["dam_tank"] - squares.within + squares.fish_per_cell * mean_square[3]
        )
    return Fit(
        variance=variance,
        h2=h2,
        interval=_TWO_SE if all(one.estimate > 0 for one in h2.values()) else _TWO_SE_OR_NEGATIVE,
        lines=_lines(squares, weights, mean_square, df),
    )


def _lines(squares: Squares, weights: Array, mean_square: Array, df: Array) -> tuple[AnovaLine, ...]:
    names = [*(component_names(squares.mating)[term] for term in squares.terms), "Error"]

    def tested(source: str, own_df: float, own: float, against: Array) -> AnovaLine:
        parts = against * mean_square
        described = " ".join(
            f"{'+' if w > 0 else '−'} {name}" for w, name in zip(against, names, strict=True) if w
        ).removeprefix("+ ")
        if parts.sum() <= 0:
            return AnovaLine(source, df=own_df, mean_square=own, tested_against=described)
        satterthwaite_df = parts.sum() ** 2 / np.sum(parts**2 / df)
        f = float(own / parts.sum())
        p = float(fdtrc(own_df, satterthwaite_df, f))
        return AnovaLine(source, df=own_df, mean_square=own, f=f, p=p, tested_against=described)

    lines = []
    if squares.tank:
        largest = "dam_tank" if squares.mating == SIRES_WITHIN_DAMS and "dam" in squares.terms else "sire_tank"
        error = squares.terms.index(largest) if largest in squares.terms else -1
        lines.append(tested("Tanks", *squares.tank, np.eye(len(names))[error]))
    for index, name in enumerate(names[:-1]):
        against = -weights[index] / weights[index, index]
        against[index] = 0
        lines.append(tested(name, float(df[index]), float(mean_square[index]), against))
    return (
        *lines,
        AnovaLine("Error (within families ÷ fish)", df=squares.within_df, mean_square=float(mean_square[-1])),
    )
