"""The projection again, with other heritabilities or with no gas."""

from dataclasses import replace

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.hatchery.cohorts import run_model, steady_multiples
from core.hatchery.projection import Projection, single_run
from core.hatchery.stock import Stock

SWEEP_SURVIVALS = (0.3, 0.5, 0.7, 0.9)


@frozen(kw_only=True)
class Alternatives:
    no_selection: Projection
    low_heritability: Projection  # two standard errors below the estimate
    high_heritability: Projection
    no_gas: Projection
    no_gas_from: (
        int  # a programme's first brood not yet released, or else the first year with no observed spawners
    )


def _with_heritability(stock: Stock, h2: float) -> Projection:
    return single_run(replace(stock, heritability=float(np.clip(h2, 0, 1))))


def alternatives(stock: Stock) -> Alternatives:
    unobserved = np.isnan(stock.given[:, stock.is_spawned]).all(axis=1)
    first_year = int(stock.years[stock.past.next_year - 1 if stock.past else np.argmax(unobserved)])
    without_gas = np.where(stock.years >= first_year, 1, stock.gas_survival)
    return Alternatives(
        no_selection=_with_heritability(stock, 0),
        low_heritability=_with_heritability(stock, stock.heritability - 2 * stock.heritability_se),
        high_heritability=_with_heritability(stock, stock.heritability + 2 * stock.heritability_se),
        no_gas=single_run(replace(stock, gas_survival=without_gas)),
        no_gas_from=first_year,
    )


def sweep(stock: Stock, heritabilities: Array, starting_survivals: Array) -> tuple[Array, Array]:
    """Final spawners and gas survival, as [starting survival, h2].

    As in the thesis, total smolt survival at the start is held, so a lower gas survival means fewer other
    losses.
    """
    start, h2 = (grid.ravel() for grid in np.meshgrid(starting_survivals, heritabilities, indexing="ij"))
    runs = run_model(
        stock,
        len(h2),
        h2=h2,
        gas_survival=np.tile(start, (len(stock.years), 1)),
        survival_multiple=steady_multiples(stock) * stock.gas_survival[0] / start,
    )
    shape = (len(starting_survivals), len(heritabilities))
    return runs.settled_spawners.reshape(shape), runs.gas_survival[-1].reshape(shape)
