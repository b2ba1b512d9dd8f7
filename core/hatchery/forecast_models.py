"""The forecast models, after the ForecastR package, with brood line and release rate added.

Each gives a forecast of every age for every year of the record and the one after, as [year, age]. A year's row
rests only on the years before it, so the last row is the forecast and the others are its tests.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import stdtrit

_FEWEST_PAIRS = 3  # for a regression


@frozen(kw_only=True)
class History:
    """As [year, age], with NaN where not known. The last year is the one to forecast, and has no counts."""

    counts: Array
    aged: Array  # the counts, less those of years whose ages were assumed
    younger: Array  # the same brood's count at the record's previous age
    released: Array  # the release of the brood that returns in this year at this age
    presumed_release: Array  # the same, with gaps filled from earlier broods
    generation: int | None  # in years


def sum_before(values: Array) -> Array:
    """Each year's sum over earlier years. NaN adds nothing."""
    sums = np.zeros(values.shape)
    np.cumsum(np.nan_to_num(values[:-1]), axis=0, out=sums[1:])
    return sums


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where there is nothing to divide by."""
    return top / np.where(bottom > 1e-12, bottom, np.nan)


def _mean_of_last(counts: Array, years: int) -> Array:
    """Of each age's latest counts, so that a gap reaches further back."""
    means = np.empty(counts.shape)
    for age, column in enumerate(counts.T):
        known = np.isfinite(column)
        sums, seen = np.append(0, np.cumsum(column[known])), np.cumsum(known) - known
        first = np.maximum(0, seen - years)
        means[:, age] = ratio(sums[seen] - sums[first], seen - first)
    return means


def last_year(history: History) -> Array:
    return _mean_of_last(history.counts, 1)


def recent_mean(history: History) -> Array:
    return _mean_of_last(history.counts, 3)


def brood_line(history: History) -> Array:
    """The return of one generation before."""
    forecasts = np.full(history.counts.shape, np.nan)
    if history.generation:
        forecasts[history.generation :] = history.counts[: -history.generation]
    return forecasts


def paired(history: History) -> tuple[Array, Array]:
    """Each brood's count at one age, x, and at the next, z. NaN unless both are known."""
    both = np.isfinite(history.younger + history.aged)
    return np.where(both, history.younger, np.nan), np.where(both, history.aged, np.nan)


def sibling(history: History) -> Array:
    """z = β x, with β = Σ x z / Σ x²: a line through the origin."""
    x, z = paired(history)
    slope = ratio(sum_before(x * z), sum_before(x * x))
    return np.where(sum_before(np.isfinite(x)) >= _FEWEST_PAIRS, slope * history.younger, np.nan)


class SiblingLine(NamedTuple):
    pairs: int
    slope: float
    forecast: float
    lower: float  # 80% limits
    upper: float


def sibling_line(history: History, age: int) -> SiblingLine | None:
    """Next year's regression for the age at this index. Its limits are β x ± t s √(1 + x² / Σ x²), cut at 0."""
    x, z = (counts[np.isfinite(counts[:, age]), age] for counts in paired(history))
    latest = history.younger[-1, age]
    if len(x) < _FEWEST_PAIRS or not x.any() or np.isnan(latest):
        return None
    slope = float(x @ z / (x @ x))
    scatter = np.sqrt(np.sum((z - slope * x) ** 2) / (len(x) - 1))
    reach = stdtrit(len(x) - 1, 0.9) * scatter * np.sqrt(1 + latest**2 / (x @ x))
    forecast = slope * float(latest)
    return SiblingLine(len(x), slope, forecast, max(0.0, float(forecast - reach)), float(forecast + reach))


def log_power(history: History) -> Array:
    """ln z = a + b ln x, with half the mean squared residual added before going back to fish.

    Zero has no logarithm, so once an age has met one, its counts are all raised by a fish.
    """
    x, z = paired(history)
    pairs = sum_before(np.isfinite(x))

    def fitted(added: int) -> Array:
        u, v, latest = (np.log(np.where(n + added > 0, n + added, np.nan)) for n in (x, z, history.younger))
        mean_u, mean_v = ratio(sum_before(u), pairs), ratio(sum_before(v), pairs)
        products = sum_before(u * v) - pairs * mean_u * mean_v
        slope = ratio(products, np.round(sum_before(u * u) - pairs * mean_u**2, 9))
        residual = sum_before(v * v) - pairs * mean_v**2 - slope * products
        log_forecast = mean_v + slope * (latest - mean_u) + ratio(residual, 2 * pairs)
        return np.maximum(0, np.exp(np.minimum(log_forecast, 25)) - added)

    has_zero = (sum_before((x == 0) | (z == 0)) > 0) | (history.younger == 0)
    return np.where(pairs >= _FEWEST_PAIRS, np.where(has_zero, fitted(1), fitted(0)), np.nan)


def rate(history: History) -> Array:
    """The brood's release × Σ returned at this age / Σ released, over the broods that have both."""
    both = np.isfinite(history.aged) & (history.released > 0)
    returned, released = sum_before(both * history.aged), sum_before(both * history.released)
    return history.presumed_release * ratio(returned, released)


class Model(NamedTuple):
    name: str
    help: str
    forecast: Callable[[History], Array]


NAIVE = "last_year"
MODELS = {
    NAIVE: Model("Same as last year", "the naive forecast", last_year),
    "recent_mean": Model("Mean of 3 years", "the average of the latest counts", recent_mean),
    "brood_line": Model("Brood line", "the return of one generation before", brood_line),
    "sibling": Model("Sibling", "each age in proportion to its brood's return at the age before", sibling),
    "log_power": Model("Log-power", "the same, along a curve", log_power),
    "rate": Model("Release rate", "each brood's release times the usual return at that age", rate),
}


def run_models(history: History) -> dict[str, Array]:
    """Each model that can forecast some age next year, with its forecasts.

    An age that a model cannot forecast, such as the youngest in a regression, takes its five-year mean.
    """
    usual = _mean_of_last(history.counts, 5)
    forecasts = {key: model.forecast(history) for key, model in MODELS.items()}
    return {
        key: np.where(np.isfinite(own), own, usual)
        for key, own in forecasts.items()
        if np.isfinite(own[-1]).any()
    }
