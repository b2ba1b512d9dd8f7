"""The reader that both tabs' tables share."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from core.base.parameters import TableSpec
from core.base.units import ShownUnits
from core.base.view import ReadBack
from core.tables.cells import header_words
from core.tables.importer import Imported
from core.tables.plan import CLOCK, OPPOSITE, WIDE, Plan
from core.tables.reader import TableReader
from core.tables.sheet import Sheet
from core.trial.columns import COUNTS, DOSES, FATES, MEASUREMENTS, TIMES, own_name, shared_name, under_names
from core.trial.read_back import read_back
from core.trial.record import read_trial
from core.trial.settings import PATHS
from core.trial.sheets import fate_codes, headings, prism, stocking, tanks_across
from core.trial.sheets.guessing.roles import guess_roles
from core.trial.sheets.guessing.scripts import loose_dates, usual_comparison
from core.trial.sheets.layouts import ANY_WIDE, END, LAYOUTS, START, WIDE_LABELS, wide_holds
from core.trial.sheets.reshaping import last_check, survivors, tags
from core.trial.sheets.reshaping.steps import read_sheet
from core.trial.sheets.reshaping.times import CLOCK_TIMES

_MORTALITY_WORDS = {
    "mort",
    "morts",
    "mortality",
    "mortalities",
    "deaths",
    "dead",
    "challenge",
    "picks",
    "survivors",
}


@dataclass(frozen=True)
class TrialPlan(Plan):
    named: frozenset[int] = frozenset()  # the columns whose roles the user gave


class TrialReader(TableReader):
    """Works in the columns' shared names, and gives each tab its own."""

    formats = (prism.recognise, stocking.recognise)
    row_kinds: ClassVar[Mapping[str, str]] = {kind: layout.label for kind, layout in LAYOUTS.items()}
    options: ClassVar[Mapping[str, str]] = {
        "start": "the date or time of the challenge, or the column that holds it",
        "end": "when the trial ended: a date, or the time since the start",
        fate_codes.OPTION: "the code for a fish that died; separate several with commas",
        headings.OPTION: 'stocks or tanks: whether headers such as "Line 1" and "Line 2" are different stocks',
        CLOCK_TIMES: "of-day or elapsed: what times such as 09:30 are",
        survivors.OPTION: "alive or died: what a time of death of 0, -1 or 999 means",
        last_check.OPTION: last_check.OPTION_HELP,
        tags.OPTION: tags.OPTION_HELP,
    }
    settings = PATHS
    shared_roles = (*TableReader.shared_roles, *DOSES)

    def __init__(self, spec: TableSpec) -> None:
        super().__init__(spec)
        self._shared = replace(
            spec,
            columns=tuple(replace(column, role=shared_name(column.role)) for column in spec.columns),
            needs_one_of=tuple(map(shared_name, spec.needs_one_of)),
        )

    def _in_shared_names(self, roles: Mapping[int, str]) -> dict[int, str]:
        """A column of times may hold numbers or dates, and so may a column of starts."""
        either = {
            "date": "time",
            "start_time": START,
            "start_date": START,
            f"{OPPOSITE}died": f"{OPPOSITE}event",
        }
        return {place: either.get(role, shared_name(role)) for place, role in roles.items()}

    def guess(
        self,
        sheet: Sheet,
        given: Mapping[int, str] | None = None,
        only: Collection[str] | None = None,
        row_kind: str = "",
    ) -> Plan:
        roles, kind = guess_roles(
            sheet, self._shared, self._in_shared_names(given or {}), only=only, row_kind=row_kind
        )
        own = {place: own_name(self.spec, role) for place, role in roles.items()}
        return TrialPlan(roles=own, row_kind=kind, named=frozenset(given or ()))

    def guess_for_script(
        self, sheet: Sheet, given: Mapping[int, str], only: Collection[str] | None, answers: Collection[str]
    ) -> Plan:
        plan = self.guess(sheet, given, only)
        roles = self._in_shared_names(plan.roles)
        if self.spec.column("group").needed_unless:  # stocks are compared, not families
            fixed = usual_comparison(sheet, self._shared, roles, given=given, only=only)
            return self.guess(sheet, {**given, **fixed}, only) if fixed else plan
        is_undated = plan.row_kind == "fish" and "start" not in answers and not set(TIMES) & set(given.values())
        unused = loose_dates(sheet, roles) if is_undated else set()
        return replace(plan, roles={place: role for place, role in plan.roles.items() if place not in unused})

    def role_choices(self, row_kind: str = "") -> dict[str, str]:
        labels = {column.role: column.label for column in self.spec.columns}
        labels |= {"time": "Time or date", CLOCK: "Time of day, with the date", START: "Start", END: "End"}
        labels |= {WIDE + role: label for role, label in WIDE_LABELS.items()}
        if not row_kind:
            return labels | {ANY_WIDE: "A check", OPPOSITE + own_name(self.spec, "event"): "Censored"}
        return {own: labels[own] for role in LAYOUTS[row_kind].roles for own in [own_name(self.spec, role)]}

    def takes_many(self, role: str) -> bool:
        return role.startswith(WIDE)

    def group_roles(self) -> Collection[str]:
        return {*super().group_roles(), *DOSES}

    def fits(self, sheet: Sheet, plan: Plan) -> bool:
        roles = set(self._in_shared_names(plan.roles).values())
        compared = next(column for column in self.spec.columns if column.needed_unless)
        wanted = {compared.role, *compared.needed_unless} - ({"group"} if compared.role != "group" else set())
        if isinstance(sheet, tanks_across.TanksAcross) and plan.row_kind == "day":
            words = set(header_words(" ".join((sheet.title, *sheet.headers))))
            of_families = bool(words & {"family", "fam", "sire"}) or any(
                wanted & set(own) for own in sheet.labels.values()
            )
            is_trial = bool(sheet.stocked or words & _MORTALITY_WORDS) or "total" in roles or _all_whole(sheet)
            return is_trial and (compared.role == "group" or of_families)
        has_outcome = bool(wide_holds(roles) or roles & {*MEASUREMENTS, *FATES, *COUNTS}) or any(
            _may_be_deaths(sheet.headers[place], roles) for place in plan.columns_of("time")
        )
        tanks = [sheet.columns[place] for place in plan.columns_of("tank")]
        if "group" in wanted and tanks and headings.stocks_in_tank_names(tanks[0]):
            roles.add("group")
        return (
            bool(sheet.row_numbers)
            and has_outcome
            and (bool(roles & wanted) or (plan.row_kind == "replicate" and "group" in wanted))
        )

    def read(self, sheet: Sheet, plan: Plan, shown: ShownUnits) -> Imported:
        named = plan.named if isinstance(plan, TrialPlan) else frozenset(plan.roles)
        shared = replace(plan, roles=self._in_shared_names(plan.roles))
        imported = read_sheet(sheet, self._shared, shared, shown, named=named)
        return replace(imported, table=under_names(imported.table, self.spec))

    def read_back(self, inputs: Any) -> ReadBack:
        return read_back(read_trial(inputs))


def _may_be_deaths(header: str, roles: set[str]) -> bool:
    """A bare Week or Date, with nothing else of a trial beside it, could be the calendar of any record."""
    is_calendar = set(header_words(header)) <= {"week", "day", "date", "of", "year"}
    return not is_calendar or bool(roles & {"total", "tank", "fish_id", START, END})


def _all_whole(sheet: tanks_across.TanksAcross) -> bool:
    """Small whole numbers, many of them none, are not readings of water or counts of a run."""
    cells = [text for place in sheet.tanks for text in sheet.columns[place]]
    quiet = sum(text in ("", "0", "-") for text in cells)
    return all(len(text) <= 3 and "." not in text for text in cells) and quiet >= 0.1 * len(cells)
