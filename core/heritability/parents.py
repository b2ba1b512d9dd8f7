"""Each row's parents, from whichever of the sire, dam and family columns the table has."""

import numpy as np
from msgspec.structs import replace

from core.base.errors import InputError, Remedy
from core.base.frozen import frozen
from core.base.rows import Array, Factor, Rows, combined, first_of_each
from core.base.wording import counted, folded, listed, quoted
from core.heritability.inputs import Model, is_zero_label

_ROLES = ("sire", "dam", "family")
_UNKNOWN = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "n.a", "nan", "null", "none", "missing", "unassigned", "not assigned"}
    | {
        "unk",
        "unkn",
        "unknown",
        "not known",
        "not recorded",
        "no data",
        "-9",
        "-99",
        "-999",
        "#ref!",
        "#value!",
    }
    | {f"unknown {who}" for who in (*_ROLES, "male", "female")}
)
_PUNCTUATION = " ?.*_-–—()"


@frozen(kw_only=True)
class Parents:
    """The labels of the rows whose parents are known."""

    known: Array  # for every row
    sire: Factor  # the family, if `by_family`
    dam: Factor  # no names if no dam is known
    by_family: bool
    cautions: tuple[str, ...]


def no_labels(rows: int) -> Factor:
    return Factor(np.full(rows, -1), ())


def within(outer: Factor, inner: Factor) -> Factor:
    """`inner`, where a label under two levels of `outer` is two different things."""
    codes = combined(outer.codes, inner.codes)
    return Factor(codes, tuple(inner.names[code] for code in inner.codes[first_of_each(codes)]))


def means_unknown(label: str, *, zero_is_animal: bool) -> bool:
    if label[-1:].isdigit() and label[0].isalnum() and label[0] != "0":  # as nearly every tag is
        return False
    if is_zero_label(label):
        return not zero_is_animal
    text = folded(label)
    bare = text.strip(_PUNCTUATION)
    return text in _UNKNOWN or bare in _UNKNOWN


def _dams_count_from_zero(rows: Rows) -> bool:
    """Whether dams are numbered 0, 1, 2… under every sire."""
    sire, dam = rows.labels("sire"), rows.labels("dam")
    sires_of = np.bincount(dam.codes[first_of_each(combined(sire.codes, dam.codes))] + 1)[1:]
    zero, one = dam.find("0"), dam.find("1")
    return zero is not None and one is not None and sires_of[zero] >= sires_of[one] > len(sire.names) / 2


def _is_known(rows: Rows, role: str, model: Model) -> Array:
    if role not in rows.table.roles:
        return np.zeros(len(rows), dtype=bool)
    labels = rows.labels(role)
    zero_is_animal = model.zero_parent == "animal" or (
        role == "dam" and model.design == "nested" and _dams_count_from_zero(rows)
    )
    by_code = [not means_unknown(name, zero_is_animal=zero_is_animal) for name in labels.names]
    return np.array([*by_code, False])[labels.codes]


def forbid_heading_labels(rows: Rows, role: str) -> None:
    """Blanks under a label that is written once for its group are not unknown parents."""
    filled = rows.filled(role)
    if filled.all() or np.sum(filled[:-1] & ~filled[1:]) <= filled.sum() / 2:
        return
    groups = combined(*(rows.labels(other).codes[filled] for other in (*_ROLES, "tank")))
    if groups.max() + 1 == len(groups):
        rows.forbid(
            ~filled,
            role,
            f"This cell is empty. The {role} seems to be written only on the first row of each group. Fill the "
            f'labels down, as the import can, or write "unknown" where the {role} is not known.',
        )


def _unknown_caution(rows: Rows, known: dict[str, Array], fish: Array) -> str:
    lacking = [role for role in known if not known[role].all()]
    written = dict.fromkeys(
        quoted(text) if text else "blank"
        for role in lacking
        for text in rows.labels(role)[~known[role]].texts()
    )
    lost = fish[~np.all(list(known.values()), axis=0)].sum()
    caution = (
        f"Left out {lost:,.0f} of {counted(fish.sum(), 'fish', 'fish')}, whose {listed(lacking, last='or')} is "
        f"unknown ({listed(written, last='or')})."
    )
    if "sire" in lacking or "dam" not in lacking or lost < fish.sum() / 4:
        return caution
    return f"{caution} To keep them, remove the Dam column and compare the sires alone."


def _no_families(rows: Rows) -> InputError:
    error = rows.error(
        "It has stocks, and heritability needs each fish's sire or family. "
        "To compare stocks, use Stock bioassay."
    )
    kept = (column for column in rows.table.columns if column.role != "family")
    columns = tuple(replace(column, role="family") if column.role == "group" else column for column in kept)
    error.remedies = (Remedy("They are full-sib families", "data", replace(rows.table, columns=columns)),)
    return error


def _roles_to_use(rows: Rows, known: dict[str, Array]) -> tuple[str, ...]:
    """A family column counts only where it stands in for a parent."""
    held = tuple(role for role in _ROLES if known[role].any())
    if "sire" not in held and "family" not in held:
        if rows.has("group") and not held:
            raise _no_families(rows)
        if rows.has("fish_id") and not held:
            raise rows.error(
                "This needs a Sire or Family column. With a pedigree, see the page Breeding values instead."
            )
        advice = " If each dam had a mate of her own, make her column the Family." if held else ""
        raise rows.error(
            f"No fish has a known sire or family, and heritability needs one or the other.{advice}"
        )
    return held[:2]


def _related_parents(rows: Rows) -> list[str]:
    """A caution if some parents are themselves fish of the table, with parents of their own."""
    if not rows.has("fish_id"):
        return []
    sire, tag = rows.labels("sire"), rows.labels("fish_id")
    pairs = set(zip(tag.texts(), sire.texts(), strict=True))
    if len(pairs) > len(tag.names) or any(own == father for own, father in pairs):
        return []  # the tags and the sires are numbered separately
    if set(tag.names).isdisjoint(sire.names):
        return []
    return [
        "Some sires have rows of their own, so the parents may be related, "
        "and this model takes them as unrelated. "
        'To use every relationship, set "Relatives" to the animal model.'
    ]


def read_parents(rows: Rows, fish: Array, model: Model) -> Parents:
    """`fish` is the number in each row. Those with an unknown parent are left out, and counted in a caution."""
    every = {role: _is_known(rows, role, model) for role in _ROLES}
    used = _roles_to_use(rows, every)
    for role in used:
        forbid_heading_labels(rows, role)
    known = np.all([every[role] for role in used], axis=0)
    cautions = [
        f"Every {role} is unknown, so the column {quoted(rows.title(role))} is not used."
        for role in ("sire", "dam")
        if rows.has(role) and role not in used
    ]
    cautions += _related_parents(rows.where(known))
    if not known.all():
        cautions.append(_unknown_caution(rows, {role: every[role] for role in used}, fish))
    labels = {role: rows.where(known).labels(role) for role in used}
    if used == ("sire", "family"):
        labels["dam"] = within(labels["sire"], labels["family"])
        cautions.append("With no dam column, each family is taken to have a mother of its own.")
    elif used == ("dam", "family"):
        labels["sire"] = within(labels["dam"], labels["family"])
        cautions.append("With no sire column, each family is taken to have a father of its own.")
    by_family = used == ("family",)
    sire = labels["family" if by_family else "sire"]
    if len(sire.names) < 2:
        needed = "at least two families" if by_family else "the offspring of at least two sires"
        raise rows.error(" ".join((f"Heritability needs {needed}.", *cautions)))
    dam = labels.get("dam", no_labels(len(sire.codes)))
    return Parents(known=known, sire=sire, dam=dam, by_family=by_family, cautions=tuple(cautions))
