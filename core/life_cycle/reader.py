"""The reader of the brood table."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import ClassVar

import numpy as np

from core.base.errors import InputError
from core.base.figure import FROM_ZERO, Axis, Figure, Series
from core.base.rows import Rows, read_rows
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.base.wording import counted, listed, number, quoted
from core.life_cycle.broods import STAGE_OF, scale_cautions
from core.life_cycle.inputs import LifeCycleInputs
from core.life_cycle.recruits import AGE, BY_AGE, RETURN_YEAR, YEARS, with_ages_added
from core.tables.ages import (
    ADULTS,
    ALL_AGES,
    NOTATION,
    NOTATION_HELP,
    SMOLT_AGE,
    SMOLT_AGE_HELP,
    UNAGED,
    age_columns,
    age_label,
    is_brood_year,
)
from core.tables.cells import header_words, plain_words
from core.tables.header_units import without_scale
from core.tables.imported import Imported
from core.tables.plan import Plan, without_unit
from core.tables.reader import TableReader
from core.tables.sheet import Sheet

_ROLES = {
    BY_AGE: "Recruits, of the header's age",
    AGE: "Age of the recruits",
    RETURN_YEAR: "Year of return, not of the brood",
}
_TOTALS = ("total", "total run", "total return", "total ret", "run", "run size", "return", "r")
_RATIO_WORDS = frozenset({"per", "ratio", "ln", "log", "survival", "rate"})
_PARENTS = ("spawners", "females")
# Headers that are taken only if no column has one of the table's own names.
_OFFSPRING = re.compile(
    r"(?:total )?(?:adults? )?(?:produced|production|progeny|offspring|recruitment)(?: adults)?|"
    r"recrues|recrutement|reclutas|reclutamiento|rekrutter"
)
_RETURNED = re.compile(r"(?:total |brood )*(?:adults? )?(?:ret|return|returning|returned)(?: adults)?")
_SPAWNED = re.compile(
    r"(?:total )?(?:parents?|parent(?:al)? (?:stock|adults)|adults spawn(?:ed|ing)|spawning (?:adults|stock)|"
    r"ssb|geniteurs|reproducteurs|reproductores|desovantes|gytere|gytefisk)"
)
Roles = dict[int, str]


def _free(sheet: Sheet, roles: Roles) -> list[int]:
    return [place for place in range(len(sheet.headers)) if place not in roles]


def _age_roles(sheet: Sheet, given: Roles) -> Roles:
    """A column of ages, or a column for each."""
    named = [place for place, role in given.items() if role == "recruits"]
    if len(named) > 1:  # a total that was named among its ages is not one more age
        labels = {place: age_label(sheet.headers[place]) for place in named}
        ages = [place for place, label in labels.items() if label and label.code != ALL_AGES]
        return dict.fromkeys(ages, BY_AGE) if len(ages) > 1 and len(named) - len(ages) < 2 else {}
    for place in _free(sheet, given):
        if header_words(sheet.headers[place]) in (["age"], ["age", "class"], ["total", "age"]):
            held = set(sheet.columns[place]) - {""}  # not a mean age, or one age for the whole stock
            return {place: AGE} if 1 < len(held) <= len(sheet.row_numbers) / 2 else {}
    found = age_columns(sheet.headers, [p for p in _free(sheet, given) if sheet.kinds[p] != "date"])
    found = {place: label for place, label in found.items() if not label.words & {"spawners", "escapement"}}
    if sum(label.is_number for label in found.values()) > 1:
        found = {place: label for place, label in found.items() if label.code != ADULTS}
    is_part = named and (label := age_label(sheet.headers[named[0]])) and label.code != ALL_AGES
    codes = {label.code for label in found.values()} - {UNAGED}
    return dict.fromkeys(found, BY_AGE) if len(codes) > 1 and not is_part else {}


def _year_roles(sheet: Sheet, given: Roles) -> Roles:
    if {"year", RETURN_YEAR} & set(given.values()):
        return {}
    for place in _free(sheet, given):
        if is_brood_year(sheet.headers[place]):
            return {place: "year"}
    for place in _free(sheet, given):
        if "".join(header_words(sheet.headers[place])) in ("returnyear", "runyear", "yearofreturn", "returnyr"):
            return {place: RETURN_YEAR}
    return {}


def _named(sheet: Sheet, roles: Roles, pattern: re.Pattern[str]) -> list[int]:
    numbers = (place for place in _free(sheet, roles) if sheet.kinds[place] == "number")
    return [
        p
        for p in numbers
        if pattern.fullmatch(" ".join(plain_words(without_unit(without_scale(sheet.headers[p])))))
    ]


def _in_other_words(sheet: Sheet, found: Roles, given: Collection[int]) -> Roles:
    """A "Total return" is a brood's only beside a brood year. Beside a plain year, it is that year's run."""
    roles = dict(found)
    if not {"recruits", BY_AGE} & set(roles.values()):
        is_by_brood = any(role == "year" and is_brood_year(sheet.headers[p]) for p, role in roles.items())
        places = _named(sheet, roles, _OFFSPRING) or (_named(sheet, roles, _RETURNED) if is_by_brood else [])
        roles |= dict.fromkeys(places if len(places) == 1 else (), "recruits")
    if not set(_PARENTS) & set(roles.values()):
        # In a table of stock and recruitment, "Stock" is a number of fish, which is new each year.
        sizes = [
            place
            for place, role in roles.items()
            if role == "stock" and place not in given and sheet.kinds[place] == "number"
            if 2 * len(set(sheet.columns[place])) > len(sheet.row_numbers)
        ]
        places = _named(sheet, roles, _SPAWNED) or sizes
        roles |= dict.fromkeys(places if len(places) == 1 else (), "spawners")
    return roles


def _without_ratios(sheet: Sheet) -> Sheet:
    """For guessing: "Recruits per spawner" is neither of those, so its header is hidden."""
    is_ratio = (bool(_RATIO_WORDS & set(header_words(header))) or "/" in header for header in sheet.headers)
    return replace(
        sheet, headers=tuple("" if ratio else h for h, ratio in zip(sheet.headers, is_ratio, strict=True))
    )


def _flag_notes(sheet: Sheet, plan: Plan) -> list[str]:
    """Compilations mark the broods that their authors would not use."""
    return [
        f"{quoted(header)} is 0 in {counted(cells.count('0'), 'row')}, and these are read like the rest. "
        "To leave them out, keep only the rows with a 1."
        for place, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True))
        if "".join(header_words(header)) in ("useflag", "use", "include") and "0" in cells
        if place not in plan.roles
    ]


def _range(rows: Rows, role: str) -> str:
    return f"{np.nanmin(rows[role]):,.0f} to {np.nanmax(rows[role]):,.0f} {role}"


def _sentences(rows: Rows) -> list[str]:
    years = f", {np.nanmin(rows['year']):.0f} to {np.nanmax(rows['year']):.0f}" if rows.has("year") else ""
    stocks = rows.labels("stock").names
    of = (
        f" of {len(stocks)} stocks ({listed(stocks, 3)})"
        if len(stocks) > 1
        else f" of {stocks[0]}"
        if stocks
        else ""
    )
    complete = rows.where(rows.filled("spawners") & rows.filled("recruits"))
    sentences = [
        f"{counted(len(rows), 'brood')}{of}{years}; {len(complete):,} with both spawners and recruits."
    ]
    if len(stocks) > 1:
        return [*sentences, "Choose one stock."]
    if complete["spawners"].sum():
        each = number(complete["recruits"].sum() / complete["spawners"].sum(), 2)
        sentences.append(
            f"{_range(complete, 'spawners')} gave {_range(complete, 'recruits')}, {each} a spawner."
        )
    sentences += scale_cautions(complete)
    if stages := [STAGE_OF[role] for role in list(STAGE_OF)[1:-1] if rows.has(role)]:
        sentences.append(f"There are also counts of {listed(stages)}.")
    return sentences


def _figure(rows: Rows) -> Figure:
    rows = rows.where(rows.filled("spawners") & rows.filled("recruits"))
    return Figure(
        key="read_broods",
        name="Broods",
        title="Broods as read",
        x=Axis("Spawners (fish)", includes=FROM_ZERO),
        y=Axis("Recruits (fish)", includes=FROM_ZERO),
        series=(Series("Broods", rows["spawners"], rows["recruits"], style="points", in_legend=False),),
    )


class BroodReader(TableReader):
    options: ClassVar[Mapping[str, str]] = {
        YEARS: "for recruits by age, what the column of years holds: brood or return",
        NOTATION: NOTATION_HELP,
        SMOLT_AGE: SMOLT_AGE_HELP,
    }
    settings = ("fitting.stock",)
    is_yearly = True

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        roles = dict(given or {})
        roles |= _age_roles(sheet, roles)
        roles |= _year_roles(sheet, roles)
        wanted = set(self.spec.roles if only is None else only)
        plan = super().guess(
            _without_ratios(sheet), roles, wanted - {"year"} if RETURN_YEAR in roles.values() else wanted
        )
        roles = dict(plan.roles)
        if {BY_AGE, AGE} & set(roles.values()) and "recruits" not in roles.values():
            names = [" ".join(header_words(without_scale(header))) for header in sheet.headers]
            totals = [place for place in _free(sheet, roles) if names[place] in _TOTALS]
            roles |= dict.fromkeys(totals[:1], "recruits")
        return replace(plan, roles=_in_other_words(sheet, roles, given or ()))

    def role_choices(self, row_kind: str = "") -> dict[str, str]:
        return super().role_choices(row_kind) | _ROLES

    def takes_many(self, role: str) -> bool:
        return role == BY_AGE or super().takes_many(role)

    def group_roles(self) -> Collection[str]:
        return (*super().group_roles(), RETURN_YEAR)

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        held = set(plan.roles.values())
        return bool(sheet.row_numbers and held & {"recruits", BY_AGE} and held & set(_PARENTS))

    def _check_roles(self, sheet: Sheet, plan: Plan) -> None:
        held = list(plan.roles.values())
        for role, any_of in (("recruits", ("recruits", BY_AGE)), ("spawners", _PARENTS)):
            if not set(any_of) & set(held):
                raise InputError(
                    f"{sheet.name}: no column was found for {quoted(self.spec.column(role).label)}. "
                    "A brood table "
                    "needs the spawners and the recruits of each brood. "
                    f"Its columns are {listed(sheet.headers, 20)}.",
                    column=role,
                )
        if RETURN_YEAR in held and ("year" in held or not {AGE, BY_AGE} & set(held)):
            raise InputError(
                f"{sheet.name}: "
                f"{quoted(sheet.headers[plan.columns_of(RETURN_YEAR)[0]])} is a year of return, and "
                "fish can be put back to their brood only by their ages. If each row is already one brood, "
                "use it as the brood year.",
                column="year",
            )
        if {AGE, BY_AGE} & set(held) and (held.count("recruits") > 1 or {AGE, BY_AGE} <= set(held)):
            raise InputError(
                "Recruits by age take either a column of ages or a column for each, and one total."
            )

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        self._check_roles(sheet, plan)
        sheet = replace(sheet, notes=(*sheet.notes, *_flag_notes(sheet, plan)))
        if {AGE, BY_AGE} & set(plan.roles.values()):
            sheet, plan = with_ages_added(sheet, plan)
        return super().read(sheet, plan, shown)

    def read_back(self, inputs: LifeCycleInputs) -> ReadBack:
        rows = read_rows(inputs, "broods")
        if inputs.fitting.stock:
            rows = rows.only_one("stock", inputs.fitting.stock, "fitting.stock")
        return ReadBack(" ".join(_sentences(rows)), partial(_figure, rows))
