"""A brood table, and the bands that fit it."""

from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from core.base.errors import InputError
from core.base.fields import validate
from core.base.frozen import frozen
from core.base.rows import Array, Rows, read_rows
from core.base.table import Table
from core.base.wording import counted, folded, listed, number, percent
from core.life_cycle.editing import plain_stages
from core.life_cycle.inputs import ESCAPEMENT, LifeCycleInputs

STAGE_OF = {
    "spawners": ESCAPEMENT,
    "females": "female spawners",
    "eggs": "eggs",
    "fry": "fry",
    "smolts": "smolts",
    "recruits": "returning adults",
}
FEWEST_BROODS = 5
_UNNAMED = "the brood table"
_FEWEST_FOR_A_STAGE = 10
_CREDIBLE_PER_SPAWNER = (0.02, 100)  # over a whole record


@frozen()
class Broods:
    stock: str
    rows: Rows
    cautions: tuple[str, ...]

    def pairs(self, source: str, product: str) -> Rows:
        """The broods with both numbers above zero."""
        return self.rows.where((self.rows[source] > 0) & (self.rows[product] > 0))

    @property
    def complete(self) -> Rows:
        return self.pairs("spawners", "recruits")


def role_of(stage: str) -> str | None:
    return next((role for role, name in STAGE_OF.items() if folded(stage) in (role, name)), None)


def scale_cautions(rows: Rows) -> list[str]:
    """One column in thousands and the other in fish gives a fit that looks as good as any."""
    rows = rows.where(rows["spawners"] * rows["recruits"] > 0)
    least, most = _CREDIBLE_PER_SPAWNER
    if not len(rows) or least <= (each := float(np.median(rows["recruits"] / rows["spawners"]))) <= most:
        return []
    return [
        f"A usual brood here has {number(each, 2)} recruits a spawner, which no run of adult salmon has. "
        "Check that both columns count adults, and that one is not in thousands."
    ]


def read_broods(inputs: LifeCycleInputs) -> Broods:
    validate(inputs, "fitting")
    rows, chosen = read_rows(inputs, "broods"), inputs.fitting
    rows = rows.only_one("stock", chosen.stock, "fitting.stock")
    rows = rows.where(
        ~(rows["year"] < (chosen.first_year or 0)) & ~(rows["year"] > (chosen.last_year or 9_999))
    )
    dated = rows.where(rows.filled("year"))
    dated.forbid_repeats(
        dated["year"], "year", "This brood year already has a row. If the table holds several stocks, keep one."
    )
    cautions = scale_cautions(rows)
    incomplete = ~rows.filled("spawners") | ~rows.filled("recruits")
    for left_out, why in (
        (incomplete, "incomplete"),
        (
            ~incomplete & (rows["spawners"] * rows["recruits"] == 0),
            "no spawners or no recruits, which a curve of survival cannot take",
        ),
    ):
        if left_out.any():
            years = listed(int(year) for year in rows["year"][left_out] if year == year)
            cautions.append(
                f"Left out {counted(left_out.sum(), 'brood')} ({why}){': ' + years if years else ''}."
            )
    broods = Broods(next(iter(rows.labels("stock").names), ""), rows, tuple(cautions))
    if len(broods.complete) < FEWEST_BROODS or np.ptp(broods.complete["spawners"]) == 0:
        raise rows.error(
            f"A fit needs at least {FEWEST_BROODS} complete broods of differing escapement, "
            f"and there are {len(broods.complete)}."
        )
    return broods


def _local_line(x: Array, y: Array, at: Array) -> Array:
    """Local linear regression. Its tricube weights span all the points, which is stiff enough for 30 broods."""
    fitted = []
    for point in at:
        distance = np.abs(x - point)
        weight = np.sqrt((1 - (distance / (1.0001 * distance.max() or 1)) ** 3) ** 3 + 0.02)
        design = np.column_stack([weight, weight * (x - point) / x.max()])
        intercept, _ = np.linalg.lstsq(design, weight * y, rcond=None)[0]
        fitted.append(intercept)
    return np.array(fitted)


def fit_band(source: Array, product: Array, bound_sd: float) -> Array:
    """Rows of input, lower, middle, upper: a smooth of ln(output/input), with the residuals' spread.

    middle = input × exp(smooth), and the bounds are middle × exp(± bound_sd × s), where s² is the residual sum
    of squares over n - 3.
    """
    productivity = np.log(product / source)
    knots = np.unique(
        np.append(np.quantile(source, [0, 0.2, 0.4, 0.6, 0.8]), source.max() * np.array([0.4, 0.6, 0.8, 1]))
    )
    knots = knots[np.append(np.diff(knots) > 0.04 * source.max(), True) & (knots >= source.min())]
    smooth = _local_line(source, productivity, knots)
    spread = np.exp(
        bound_sd * np.sqrt(np.sum((productivity - np.interp(source, knots, smooth)) ** 2) / (len(source) - 3))
    )
    middle = knots * np.exp(smooth)
    points = np.vstack([np.zeros(4), np.column_stack([knots, middle / spread, middle, middle * spread])])
    return np.vectorize(lambda value: float(f"{value:.4g}"))(points)


def _measured_roles(broods: Broods) -> list[str]:
    """From spawners to recruits. A stage measured in only a few years would waste what the other broods say."""
    roles, needed = ["spawners"], max(_FEWEST_FOR_A_STAGE, 0.6 * len(broods.complete))
    for role in list(STAGE_OF)[1:-1]:
        if min(len(broods.pairs(roles[-1], role)), len(broods.pairs(role, "recruits"))) >= needed:
            roles.append(role)
    return [*roles, "recruits"]


def _source(broods: Broods) -> str:
    return f"to {counted(len(broods.complete), 'brood')} of {broods.stock or _UNNAMED}"


def fitted_stock(inputs: LifeCycleInputs) -> str:
    """The name of the stock that the bands were fitted to, if they were and it has one."""
    name = inputs.bands.source.partition(" of ")[2] if inputs.bands.origin == "fitted" else ""
    return "" if name == _UNNAMED else name


def is_fit_outdated(inputs: LifeCycleInputs) -> bool:
    """Whether another stock, or another number of broods, has been chosen since the bands were fitted."""
    try:
        return inputs.bands.origin == "fitted" and inputs.bands.source != _source(read_broods(inputs))
    except InputError:
        return False


def _fitted_bands(broods: Broods, roles: list[str], bound_sd: float) -> Table:
    points = []
    for source, product in pairwise(roles):
        rows = broods.pairs(source, product)
        points += [(STAGE_OF[product], *point) for point in fit_band(rows[source], rows[product], bound_sd)]
    return Table.of_rows(
        ("stage", "input", "lower", "middle", "upper"), points, origin="fitted", source=_source(broods)
    )


def _assumed_policy(spawners: Array, recruits: Array) -> Table:
    """The share that escaped in the past, give or take a tenth, up to the largest escapement seen."""
    passed, most = min(0.9, float(spawners.sum() / recruits.sum())), float(spawners.max())
    middle = most / 1.1
    return Table.of_rows(
        ("input", "lower", "middle", "upper"),
        [(0, 0, 0, 0), (round(middle / passed), round(0.9 * middle), round(middle), round(most))],
        origin="assumed",
        source=f"{percent(passed, 2)} of the run escapes, as the brood table suggests",
    )


def with_fitted_bands(inputs: LifeCycleInputs) -> LifeCycleInputs:
    """The inputs with stages, bands, a policy and a starting escapement that suit the brood table's stock."""
    validate(inputs, "grid")
    broods = read_broods(inputs)
    spawners, recruits = broods.complete["spawners"], broods.complete["recruits"]
    roles = _measured_roles(broods)
    names = [STAGE_OF[role] for role in roles[1:]]
    return replace(
        inputs,
        stages=plain_stages(names),
        bands=_fitted_bands(broods, roles, inputs.grid.bound_sd),
        policy=_assumed_policy(spawners, recruits),
        run=replace(
            inputs.run,
            escapement=float(f"{np.median(spawners):.2g}"),
            gas_stage="smolts" if "smolts" in names else names[-1],
        ),
        risk=replace(inputs.risk, low_run=float(f"{np.median(recruits) / 10:.2g}")),
        grid=replace(inputs.grid, distribution="lognormal"),
    )
