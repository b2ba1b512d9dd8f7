"""Reading the records: any trial, with further effects, or tagged fish whose parents are in a pedigree."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from core.base.errors import InputError
from core.base.parameters import TableSpec
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, listed, quoted
from core.heritability.effect_columns import MOST_OF_A_KIND, ROLES_OF, SECOND_TRAIT
from core.heritability.effects import held_roles
from core.heritability.pedigree.inputs import PEDIGREE
from core.heritability.pedigree.reader import is_only_a_pedigree
from core.tables.guessing import guess_plan, resembled_column
from core.tables.imported import Imported
from core.tables.plan import Plan
from core.tables.sheet import Sheet
from core.trial.record import read_trial
from core.trial.sheets.parents import with_parents_as_tagged
from core.trial.sheets.reader import TrialReader

_TAG = "fish_id"
_OF_SINGLE_FISH = ("fish", "fish_check", "fish_wide")
_WITH_NO_ROW_A_GROUP = ("day", "replicate")


def _are_distinct(cells: tuple[str, ...]) -> bool:
    return len(set(cells)) >= 0.9 * len(cells)


class RecordsReader(TrialReader):
    """Beside sires and dams no further effect is guessed, as it would change what h2 means."""

    def __init__(self, spec: TableSpec) -> None:
        super().__init__(spec)
        # A tag stands in for a sire only once the sheet has been searched for one.
        columns = (
            replace(column, needed_unless=tuple(role for role in column.needed_unless if role != _TAG))
            for column in spec.columns
        )
        self._of_families = TrialReader(replace(spec, columns=tuple(columns)))

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        given = dict(given or {})
        if asked := {_TAG, "dam"}.intersection(only or ()):
            given = dict(guess_plan(sheet, self.spec, given, asked).roles)
        # With only the tag asked for, a pedigree has the parents, unless the fish have no tags to find them by.
        is_in_a_pedigree = asked == {_TAG} and _TAG in given.values()
        if asked == {_TAG} and not is_in_a_pedigree:
            given = dict(guess_plan(sheet, self.spec, given, ("dam",)).roles)
        guess = super().guess if is_in_a_pedigree else self._of_families.guess
        plan = guess(sheet, given, only, row_kind)
        if {"sire", "family"} & set(plan.roles.values()) or row_kind not in ("", *_OF_SINGLE_FISH):
            return plan
        tagged = dict(guess_plan(sheet, self.spec, given, (_TAG,)).roles)
        if not any(role == _TAG and _are_distinct(sheet.columns[place]) for place, role in tagged.items()):
            return plan
        if "value" not in plan.roles.values():  # a mean on one fish's row is its own, as of its gill scores
            tagged |= {place: "value" for place in plan.columns_of("mean") if place not in tagged}
        plan = guess(sheet, tagged, only, row_kind)
        roles = {place: role for place, role in plan.roles.items() if role != "mean" or place in given}
        # With no parents on the sheet, a lone column of words is taken for the stock, but sex is not one.
        stocks = (place for place in plan.columns_of("group") if place not in given)
        roles |= {place: "fixed" for place in stocks if self._is_a_factor(sheet, place)}
        return replace(plan, roles=roles, row_kind="fish" if plan.row_kind == "tank" else plan.row_kind)

    def _is_a_factor(self, sheet: Sheet, place: int) -> bool:
        return resembled_column(sheet, place, [self.spec.column("fixed")]) is not None

    def role_choices(self, row_kind: str = "") -> dict[str, str]:
        further = [] if row_kind in _WITH_NO_ROW_A_GROUP else list(ROLES_OF)
        further = [SECOND_TRAIT, *further] if row_kind in _OF_SINGLE_FISH else further
        return super().role_choices(row_kind) | {role: self.spec.column(role).label for role in further}

    def takes_many(self, role: str) -> bool:
        return role in ROLES_OF or super().takes_many(role)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        if is_only_a_pedigree(sheet, guess_plan(sheet, PEDIGREE)) and not _was_named(plan):
            return False
        return self._of_families.fits(sheet, plan) or _is_of_tagged_fish(sheet, plan)

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        roles = dict(plan.roles)
        for kind, numbered in ROLES_OF.items():
            places = sorted(place for place, role in roles.items() if role in numbered)
            if len(places) > MOST_OF_A_KIND:
                label = quoted(self.spec.column(kind).label)
                raise InputError(f"{sheet.name}: at most {MOST_OF_A_KIND} columns can be {label}.")
            roles |= dict(zip(places, numbered, strict=False))
        return super().read(with_parents_as_tagged(sheet, roles, _TAG), replace(plan, roles=roles), shown)

    def read_back(self, inputs: Any) -> ReadBack:
        told, rows = super().read_back(inputs), read_trial(inputs).rows
        held, parts = held_roles(rows), []
        if rows.has(SECOND_TRAIT):
            parts.append(
                "Second trait: "
                f"{rows.title(SECOND_TRAIT)} ({counted(rows.filled(SECOND_TRAIT).sum(), 'value')})."
            )
        for kind, roles in ROLES_OF.items():
            names = [
                rows.title(role)
                if kind == "covariate"
                else f"{rows.title(role)} ({counted(len(rows.labels(role).names), 'level')})"
                for role in roles
                if role in held
            ]
            parts += (
                [f"{self.spec.column(kind).label}{'s' if len(names) > 1 else ''}: {listed(names)}."]
                if names
                else []
            )
        return replace(told, text=" ".join([told.text, *parts]))


def _was_named(plan: Plan) -> bool:
    return bool(getattr(plan, "named", ()))


def _is_of_tagged_fish(sheet: Sheet, plan: Plan) -> bool:
    """A tag on each row, beside a number or a fate. Stocks and dated samples belong to other tabs."""
    tags, roles = plan.columns_of(_TAG), set(plan.roles.values())
    if not tags or not sheet.row_numbers or "group" in roles or not _are_distinct(sheet.columns[tags[0]]):
        return False
    has_number = any(kind == "number" for place, kind in enumerate(sheet.kinds) if place not in tags)
    return bool(roles & {"died", "survived"}) or (has_number and "date" not in sheet.kinds)
