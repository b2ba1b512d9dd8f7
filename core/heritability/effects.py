"""Further fixed factors, covariates and random effects, each under the user's own name for it."""

from collections.abc import Collection
from dataclasses import field

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, combined
from core.base.wording import counted, folded, listed, quoted
from core.heritability.effect_columns import EFFECT_ROLES, ROLES_OF
from core.tables.numbers import is_missing
from core.trial.columns import COUNTS, MEASUREMENTS
from core.trial.rows import first_held, lots

# The keys of a result's own variances, which a column's name must not take.
_TAKEN = ("additive", "sire", "dam", "sire_dam", "sire_tank", "dam_tank", "residual")


@frozen()
class Effects:
    """A level or a number for each row."""

    fixed: dict[str, Factor] = field(default_factory=dict)
    covariates: dict[str, Array] = field(default_factory=dict)
    random: dict[str, Factor] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.fixed or self.covariates or self.random)

    def __getitem__(self, rows: Array) -> "Effects":
        return Effects(
            {name: factor[rows] for name, factor in self.fixed.items()},
            {name: values[rows] for name, values in self.covariates.items()},
            {name: factor[rows] for name, factor in self.random.items()},
        )

    def codes(self) -> list[Array]:
        """For each effect, a code that like rows share."""
        return [
            *(factor.codes for factor in (*self.fixed.values(), *self.random.values())),
            *(np.unique(values, return_inverse=True)[1] for values in self.covariates.values()),
        ]


def free_name(name: str, taken: Collection[str] = ()) -> str:
    """The name, marked if a variance or an earlier column has it already."""
    while name in _TAKEN or name in taken:
        name = f"{name} (column)"
    return name


def _order(name: str) -> tuple[float, str]:
    try:
        return float(name), ""
    except ValueError:
        return np.inf, folded(name)


def in_order(labels: Factor) -> Factor:
    """With its levels sorted, so that the one that others are compared with does not depend on the rows."""
    order = sorted(range(len(labels.names)), key=lambda code: _order(labels.names[code]))
    return Factor(np.append(np.argsort(order), -1)[labels.codes], tuple(labels.names[code] for code in order))


def _is_given(rows: Rows, role: str) -> Array:
    if role in ROLES_OF["covariate"]:
        return rows.filled(role)
    labels = rows.labels(role)
    # "None" is a level of many a treatment.
    by_code = [folded(name) == "none" or not (is_missing(name) or name == "?") for name in labels.names]
    return np.array([*by_code, False])[labels.codes]


def held_roles(rows: Rows) -> list[str]:
    held = rows.table.roles
    return [role for role in EFFECT_ROLES if role in held and rows.has(role)]


def complete_rows(rows: Rows, fish: Array) -> tuple[Array, tuple[str, ...]]:
    """Which rows have every effect, and a caution that counts the fish of the others."""
    given = {role: _is_given(rows, role) for role in held_roles(rows)}
    complete = np.all([np.ones(len(rows), dtype=bool), *given.values()], axis=0)
    if complete.all():
        return complete, ()
    lacking = listed((quoted(rows.title(role)) for role in given if not given[role].all()), last="or")
    if not complete.any():
        raise rows.error(f"Every fish lacks {lacking}, so none can be analysed.")
    lost = f"{fish[~complete].sum():,.0f} of {counted(fish.sum(), 'fish', 'fish')}"
    return complete, (f"Left out {lost}, which have no {lacking}.",)


def forbid_unlisted_survivors(rows: Rows, fish: Array) -> None:
    """Where only the dead have rows, the survivors would take the sex or the weight of a dead fish."""
    if fish.max() <= 1 or first_held(rows, (*COUNTS, *MEASUREMENTS, "count")) or not held_roles(rows):
        return
    lot = lots(rows)
    for role in held_roles(rows):
        is_number = role in ROLES_OF["covariate"]
        codes = np.unique(rows[role], return_inverse=True)[1] if is_number else rows.labels(role).codes
        if combined(lot, codes).max() > lot.max():
            raise rows.error(
                f"The survivors have no rows, so their {quoted(rows.title(role))} is not known. Add a row for "
                "each, or do without this column."
            )


def read_effects(rows: Rows) -> Effects:
    """Of rows that are complete."""
    effects, names = Effects(), list[str]()
    for role in held_roles(rows):
        names.append(name := free_name(rows.title(role), names))
        if role in ROLES_OF["covariate"]:
            effects.covariates[name] = rows[role]
        else:
            kind = effects.fixed if role in ROLES_OF["fixed"] else effects.random
            kind[name] = in_order(rows.labels(role))
    return effects
