"""A sheet that gives recruits by age, turned into a row a brood with one number of recruits."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from core.base.errors import InputError
from core.base.wording import counted, folded, listed, number, quoted
from core.life_cycle.inputs import BROODS
from core.tables.ages import ALL_AGES, SHARE_WORDS, age_label, agrees, is_whole, total_ages
from core.tables.cells import Reader, header_words
from core.tables.grid import CLIPBOARD
from core.tables.header_units import without_scale
from core.tables.numbers import StoredNumber, is_missing
from core.tables.plan import Plan
from core.tables.questions import Ambiguous, Question
from core.tables.sheet import Sheet

AGE, BY_AGE, RETURN_YEAR = "age", "by_age", "return_year"
YEARS = "years-are"
_YEAR_ANSWERS = {"brood": "Brood years", "return": "Years in which the fish came back"}
_YEAR = re.compile(r"([12])[.,\s]?(\d{3})(?:[.,]0+)?")
_USUALLY = 0.8  # an age that this share of broods has is expected of the last ones too


@dataclass
class _Year:
    """One stock's row, or its rows if there is a row an age."""

    rows: list[int] = field(default_factory=list)  # places in the sheet
    ages: dict[str, float | None] = field(default_factory=dict)
    total: float | None = None
    bad: str = ""  # the text of a cell that is not a number of fish

    @property
    def counts(self) -> list[float]:
        return [count for count in self.ages.values() if count is not None]


Stock = dict[str, _Year]  # by the year as written


def _numbers(sheet: Sheet, plan: Plan, place: int, notes: list[str]) -> list[float | str | None]:
    """A cell that cannot be used comes back as its text."""
    texts, column = sheet.columns[place], BROODS.column("recruits")
    others = [text for p, cells in enumerate(sheet.columns) if p in plan.roles for text in cells[:2_000]]
    reader = Reader(
        answers=plan.answers,
        delimiter=sheet.delimiter,
        other_numbers=lambda: others,
        by_hand=sheet.name == CLIPBOARD,
        notes=notes,
    )
    header = "" if set(header_words(sheet.headers[place])) & SHARE_WORDS else sheet.headers[place]
    cells = reader.read([type(text)(text.removesuffix("%").strip()) for text in texts], column, header)
    return [text if column.fault(cell, {}) else cell for text, cell in zip(texts, cells, strict=True)]


def _texts(sheet: Sheet, plan: Plan, *roles: str) -> tuple[str, ...]:
    places = [place for role in roles for place in plan.columns_of(role)]
    return sheet.columns[places[0]] if places else ("",) * len(sheet.row_numbers)


def _plain_year(text: str) -> str:
    """As pandas writes 2005.0, and a format for thousands 2,005."""
    match = _YEAR.fullmatch(text)
    return match[1] + match[2] if match else text


def _gathered(sheet: Sheet, plan: Plan, notes: list[str]) -> list[Stock]:
    names, years, labels = (
        _texts(sheet, plan, "stock"),
        _texts(sheet, plan, "year", RETURN_YEAR),
        _texts(sheet, plan, AGE),
    )
    years = tuple(map(_plain_year, years))
    is_long, stocks = bool(plan.columns_of(AGE)), defaultdict[str, Stock](dict)
    counts = {
        place: _numbers(sheet, plan, place, notes)
        for role in (BY_AGE, "recruits")
        for place in plan.columns_of(role)
    }
    for row, row_number in enumerate(sheet.row_numbers):
        year = stocks[folded(names[row])].setdefault(years[row] or f"row {row_number}", _Year())
        if year.rows and (not is_long or labels[row] in year.ages):
            raise InputError(
                f"{sheet.name}, row {row_number}: row {sheet.row_numbers[year.rows[0]]} has the same year. If "
                'the sheet holds several stocks, use the column that names them as "Stock", or keep one.'
            )
        year.rows.append(row)
        for place, cells in counts.items():
            cell, age = cells[row], labels[row] if is_long else sheet.headers[place]
            if isinstance(cell, str):
                year.bad, cell = cell, None
            label = age_label(age) if is_long else None
            if label.code == ALL_AGES if label else not is_long and plan.roles[place] == "recruits":
                year.total = cell
            else:
                year.ages[age] = cell
    return list(stocks.values())


def _are_shares(sheet: Sheet, plan: Plan, years: list[_Year]) -> bool:
    places = plan.columns_of(BY_AGE) or plan.columns_of("recruits")
    if all(set(header_words(sheet.headers[place])) & SHARE_WORDS for place in places):
        return True
    aged = [year for year in years if any(year.counts)]
    return len(aged) > 2 and all(is_whole(sum(year.counts)) for year in aged)


def _as_fish(year: _Year) -> None:
    """Shares times their total."""
    whole = sum(year.counts)
    year.ages = {
        age: None if year.total is None or not whole else year.total * (share or 0) / whole
        for age, share in year.ages.items()
    }


def _by_brood(sheet: Sheet, plan: Plan, stocks: list[Stock], notes: list[str]) -> None:
    """The fish of age a that came back in year y belong to brood y - a."""
    labels = {name: age_label(name) for stock in stocks for year in stock.values() for name in year.ages}
    ages, note = total_ages([label.code for label in labels.values() if label], ", ".join(labels), plan.answers)
    for name, label in labels.items():
        if label is None or label.code not in ages:
            raise InputError(
                f"{sheet.name}: {quoted(name)} gives no age, so its fish cannot be put to a brood."
            )
    for stock in stocks:
        returned = {int(text): year.ages for text, year in stock.items() if text.isdecimal()}
        for text, year in stock.items():
            year.total = None
            year.ages = {
                name: returned.get(int(text) + ages[label.code], {}).get(name)
                for name, label in labels.items()
                if label and text.isdecimal()
            }
    notes += filter(
        None, [note, "The years are years of return, so each age's fish go back to their brood year."]
    )


def _unfinished(stock: Stock) -> list[str]:
    """The last broods, if they lack an age that the others usually have. A spreadsheet's sum hides that."""
    ordered = sorted(filter(str.isdecimal, stock), key=int)
    found = []
    for index in range(len(ordered) - 1, 0, -1):
        year, earlier = stock[ordered[index]], [stock[text] for text in ordered[:index]]
        blanks = {age for other in earlier for age in other.ages if year.ages.get(age) is None}
        expected = [
            age for age in blanks if sum(bool(other.ages.get(age)) for other in earlier) >= _USUALLY * index
        ]
        if not expected or not year.counts:
            if year.total is None:
                continue
            break
        found += [ordered[index]] if year.total is not None else []
    return found[::-1]


def _settle_totals(stock: Stock, notes: list[str]) -> None:
    """With no total, an age that is always blank is one that the stock lacks. Any other blank is unknown."""
    if all(year.total is None for year in stock.values()):
        used = {age for year in stock.values() for age, count in year.ages.items() if count is not None}
        for year in stock.values():
            year.total = sum(year.counts) if used and len(year.counts) == len(used) else None
        return
    if unfinished := _unfinished(stock):
        notes.append(
            f"The recruits of {listed(unfinished)} are left blank, as their older ages have yet to return."
        )
    for text in unfinished:
        stock[text].total = None
    wrong = [
        f"{text} ({number(sum(year.counts), 6)} against {number(year.total, 6)})"
        for text, year in stock.items()
        if year.total is not None and year.counts and not agrees(sum(year.counts), year.total, len(year.counts))
    ]
    if wrong:
        notes.append(
            f"The ages do not add up to the total in {counted(len(wrong), 'brood')}: {listed(wrong, 3)}. "
            "The total is used."
        )


def _are_return_years(sheet: Sheet, plan: Plan, *, shares: bool) -> bool:
    """Ages are sampled from a year's run, so shares under a plain "Year" may well be by year of return."""
    if plan.columns_of(RETURN_YEAR):
        return True
    answer, headers = plan.answers.get(YEARS), [sheet.headers[place] for place in plan.columns_of("year")]
    if answer not in _YEAR_ANSWERS and (
        answer or (shares and headers and folded(headers[0]) in ("year", "yr"))
    ):
        raise Ambiguous(
            Question(YEARS, "Are the ages those of each brood, or of each year's run?", _YEAR_ANSWERS)
        )
    return answer == "return"


def _one_of(sheet: Sheet, place: int, rows: list[int]) -> str:
    """A brood's value, which may be repeated on the row of each age."""
    texts = list(dict.fromkeys(text for row in rows if not is_missing(text := sheet.columns[place][row])))
    if len(texts) > 1:
        raise InputError(
            f"{sheet.name}, row {sheet.row_numbers[rows[0]]}: the rows of this year differ in "
            f"{quoted(sheet.headers[place])}, which must be the same for all its ages."
        )
    return texts[0] if texts else ""


def _rebuilt(sheet: Sheet, plan: Plan, years: list[_Year], notes: list[str]) -> tuple[Sheet, Plan]:
    kept = {place: role for place, role in plan.roles.items() if role not in (AGE, BY_AGE, "recruits")}
    sources = plan.columns_of("recruits") or plan.columns_of(BY_AGE)
    recruits = tuple(
        year.bad or ("" if year.total is None else StoredNumber(f"{year.total:.12g}")) for year in years
    )
    columns = [tuple(_one_of(sheet, place, year.rows) for year in years) for place in kept]
    # The recruits are in ones by now, and a header that said thousands would have them scaled again.
    name = without_scale(sheet.headers[sources[0]]) if len(sources) == 1 else "Recruits"
    roles = ["year" if role == RETURN_YEAR else role for role in (*kept.values(), "recruits")]
    broods = replace(
        sheet,
        headers=(*(sheet.headers[place] for place in kept), name),
        columns=(*columns, recruits),
        row_numbers=[sheet.row_numbers[year.rows[0]] for year in years],
        notes=(*sheet.notes, *notes),
    )
    return broods, Plan(dict(enumerate(roles)), answers=plan.answers, skip_bad_rows=plan.skip_bad_rows)


def with_ages_added(sheet: Sheet, plan: Plan) -> tuple[Sheet, Plan]:
    """The sheet with a row a brood, and its plan."""
    notes: list[str] = []
    stocks = _gathered(sheet, plan, notes)
    years = sorted((year for stock in stocks for year in stock.values()), key=lambda year: year.rows[0])
    has_totals, shares = any(year.total is not None for year in years), _are_shares(sheet, plan, years)
    if shares and not has_totals:
        raise InputError(
            f"{sheet.name}: the ages are shares or percentages, and no column was found for the total that "
            "they are shares of.",
            column="recruits",
        )
    if shares:
        notes.append("The ages are shares of the total.")
        for year in years:
            _as_fish(year)
    else:
        notes.append(
            "The total is checked against the ages." if has_totals else "The ages are added up as recruits."
        )
    if _are_return_years(sheet, plan, shares=shares):
        _by_brood(sheet, plan, stocks, notes)
    for stock in stocks:
        _settle_totals(stock, notes)
    return _rebuilt(sheet, plan, years, notes)
