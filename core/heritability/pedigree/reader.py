"""Reading a pedigree from a sheet."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from core.base.figure import FROM_ZERO, Axis, Figure, Series
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.heritability.pedigree.inbreeding import described, periods
from core.heritability.pedigree.table import read_pedigree
from core.tables.guessing import guess_plan
from core.tables.imported import Imported
from core.tables.plan import Plan
from core.tables.reader import TableReader
from core.tables.sheet import Sheet
from core.trial.sheets.parents import paired_parents, with_parents_as_tagged

_USUAL_ORDER = ("animal", "sire", "dam")


def _is_whole(plan: Plan) -> bool:
    return set(_USUAL_ORDER) <= set(plan.roles.values())


def _other_kinds(sheet: Sheet, plan: Plan) -> set[str]:
    kinds = enumerate(sheet.kinds)
    return {kind for place, kind in kinds if place not in plan.roles and not sheet.numbers_rows(place)}


def is_only_a_pedigree(sheet: Sheet, plan: Plan) -> bool:
    """Tags and parents, with no other column that could be a trait."""
    return _is_whole(plan) and _other_kinds(sheet, plan) <= {"empty"}


class PedigreeReader(TableReader):
    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        """Pedigree programs write the tag, the sire and the dam, in that order, and often no header."""
        plan = guess_plan(sheet, self.spec, given, only)
        if not {"sire", "dam"} <= set(plan.roles.values()) and not {"sire", "dam"} & set(
            (given or {}).values()
        ):
            plan = guess_plan(sheet, self.spec, paired_parents(sheet) | dict(given or {}), only)
        if not sheet.header_row and not plan.roles and len(sheet.headers) >= len(_USUAL_ORDER):
            return replace(plan, roles=dict(enumerate(_USUAL_ORDER)))
        roles = set(plan.roles.values())
        if {"sire", "dam"} <= roles and "animal" not in roles and 0 not in plan.roles:
            is_a_tag = len(set(sheet.columns[0])) == len(sheet.row_numbers)
            return replace(plan, roles={0: "animal", **plan.roles}) if is_a_tag else plan
        return plan

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        """Beside other columns, it is a pedigree only if some parents have rows of their own."""
        if not sheet.header_row or not sheet.row_numbers or not _is_whole(plan):
            return False
        sheet = with_parents_as_tagged(sheet, plan.roles, "animal")
        tags, sires = (sheet.columns[plan.columns_of(role)[0]] for role in ("animal", "sire"))
        has_trait = "number" in _other_kinds(sheet, plan)
        return is_only_a_pedigree(sheet, plan) or (not has_trait and not set(tags).isdisjoint(sires))

    def closeness(self, sheet: Sheet, plan: Plan) -> int:
        """With no header any three columns get its roles, so they count only if a sire has a row."""
        if not sheet.header_row and _is_whole(plan) and set(sheet.columns[0]).isdisjoint(sheet.columns[1]):
            return 0
        return super().closeness(sheet, plan)

    def group_roles(self) -> Collection[str]:
        return ("sire", "dam", "year")

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        return super().read(with_parents_as_tagged(sheet, plan.roles, "animal"), plan, shown)

    def read_back(self, inputs: Any) -> ReadBack:
        pedigree = read_pedigree(inputs).pedigree
        by_period = periods(pedigree)
        bars = Series("Fish", by_period.values, np.array(by_period.counts), style="bars", in_legend=False)
        figure = Figure(
            key="read_back",
            name="Fish",
            title=f"Fish in each {by_period.name.lower()}",
            x=Axis(by_period.name, scale="whole"),
            y=Axis("Fish", includes=FROM_ZERO),
            series=(bars,),
        )
        return ReadBack(described(pedigree), lambda: figure)
