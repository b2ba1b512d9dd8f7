"""Every layout of counts gives the same fish, however its thousands are written."""

import csv
import itertools

import pytest
from pytest import approx

from core.base.fields import value_at
from core.project import Project, import_table
from core.project.outcome import compute_page
from core.project.pages import PAGES

YEARS = range(2005, 2015)


def thousands(year, salt):
    return 1000 * (20 + (year * salt) % 37)


def by_age(year):
    return [thousands(year, salt) for salt in (3, 5, 7)]


def wide(*leading, total):
    return [
        [year, *(thousands(year, 11) for _ in leading), *by_age(year), *[sum(by_age(year))] * total]
        for year in YEARS
    ]


def long(*leading):
    ages = (3, 4, 5)
    return [
        [year, *(thousands(year, 11) for _ in leading), age, fish]
        for year in YEARS
        for age, fish in zip(ages, by_age(year), strict=True)
    ]


def shares(*leading):
    return [[year, *(thousands(year, 11) for _ in leading), 10, 60, 30, thousands(year, 3)] for year in YEARS]


def plain(count):
    return [[year, *by_age(year)[:count]] for year in YEARS]


# The headers of counts end in a letter in braces. Those with one letter are scaled together.
LAYOUTS = [
    ("life_cycle.broods", "Brood year,Spawners{a},Recruits{b}", plain(2)),
    ("life_cycle.broods", "Brood year,Spawners{a},Age 3{b},Age 4{b},Age 5{b}", wide("spawners", total=0)),
    ("life_cycle.broods", "BY,Esc{a},Ret 3{b},Ret 4{b},Ret 5{b},Total Ret{c}", wide("spawners", total=1)),
    (
        "life_cycle.broods",
        "Brood year,Spawners{a},Age 3{b},Age 4{b},Age 5{b},Total{c}",
        wide("spawners", total=1),
    ),
    ("life_cycle.broods", "Brood year,Spawners{a},Age,Recruits{b}", long("spawners")),
    ("life_cycle.broods", "Brood year,Spawners{a},% age 3,% age 4,% age 5,Recruits{b}", shares("spawners")),
    ("life_cycle.broods", "Return year,Spawners{a},Age 3{b},Age 4{b},Age 5{b}", wide("spawners", total=0)),
    ("hatchery.observed", "Year,Returns{a}", plain(1)),
    ("hatchery.observed", "Year,Males{a},Females{b}", plain(2)),
    ("hatchery.observed", "Year,Jacks{a},Adults{b}", plain(2)),
    ("hatchery.observed", "Brood year,Released{a},Age 3{b},Age 4{b},Age 5{b}", wide("released", total=0)),
    ("hatchery.observed", "Return year,Age 3{a},Age 4{a},Age 5{a},Total{b}", wide(total=1)),
    ("hatchery.observed", "Return year,Age,Returns{a}", long()),
    ("hatchery.observed", "Return year,% age 3,% age 4,% age 5,Total{a}", shares()),
    ("hatchery_wild.records", "Year,HOS{a},NOS{b},pNOB", [[*row, 0.4] for row in plain(2)]),
    ("hatchery_wild.records", "Year,HOS{a},NOS{a},HOB{b},NOB{b}", wide("hos", total=0)),
]


def written(number, mark, delimiter):
    text = f"{number:.10g}" if number in YEARS else f"{number:,.10g}"
    return text.translate({ord(","): mark, ord("."): "," if delimiter == ";" else "."})


def imported(folder, path, header, rows, scaled, mark="", delimiter=","):
    """`scaled` gives each letter's suffix and divisor."""
    names = header.split(",")
    divisors = [next((size for key, (_, size) in scaled.items() if f"{{{key}}}" in name), 1) for name in names]
    suffixes = dict.fromkeys("abc", "") | {key: suffix for key, (suffix, _) in scaled.items()}
    with (folder / "counts.csv").open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, delimiter=delimiter).writerows(
            [
                [name.format(**suffixes) for name in names],
                *(
                    [written(cell / size, mark, delimiter) for cell, size in zip(row, divisors, strict=True)]
                    for row in rows
                ),
            ]
        )
    project, account = import_table(Project(), path, folder / "counts.csv")
    tables = (value_at(project, path), project.hatchery.releases)
    return [cell for table in tables for role in table.roles for cell in table.cells(role)], " ".join(account)


@pytest.mark.parametrize(("path", "header", "rows"), LAYOUTS, ids=[layout[1] for layout in LAYOUTS])
@pytest.mark.parametrize(
    "unit",
    [
        (" (x1000)", 1e3),
        (" (thousands)", 1e3),
        (" (000s)", 1e3),
        (" \uff0810³\uff09", 1e3),
        (" in millions", 1e6),
    ],
)
def test_each_column_is_scaled_once_and_the_account_says_so(tmp_path, path, header, rows, unit):
    expected, _ = imported(tmp_path, path, header, rows, {})
    keys = [key for key in "abc" if f"{{{key}}}" in header]
    for chosen in itertools.chain(*(itertools.combinations(keys, size) for size in (1, 2, 3))):
        found, account = imported(tmp_path, path, header, rows, dict.fromkeys(chosen, unit))
        assert found == approx(expected), chosen
        assert "read in" in account and "do not add up" not in account, chosen


@pytest.mark.parametrize(
    ("header", "is_doubted"),
    [("Spawners (x1000),Recruits", True), ("Spawners,Recruits (x1000)", True), ("Spawners,Recruits", False)],
)
def test_a_scale_that_only_one_column_admits_is_doubted(tmp_path, header, is_doubted):
    rows = "".join(f"{year},{20 + year % 7},{50 + year % 11}\n" for year in YEARS)
    (tmp_path / "broods.csv").write_text(f"Brood year,{header}\n{rows}")
    project, _ = import_table(Project(), "life_cycle.broods", tmp_path / "broods.csv")
    outcome = compute_page(PAGES["life_cycle.broods"], project)
    for text in (" ".join(outcome.view.cautions), outcome.read_backs["life_cycle.broods"].text):
        assert ("not in thousands" in text) == is_doubted


@pytest.mark.parametrize(("path", "header", "rows"), LAYOUTS, ids=[layout[1] for layout in LAYOUTS])
@pytest.mark.parametrize(("mark", "delimiter"), [(",", ","), (",", "\t"), ("\xa0", ";"), ("'", ";")])
def test_marks_between_thousands_change_nothing(tmp_path, path, header, rows, mark, delimiter):
    expected, _ = imported(tmp_path, path, header, rows, {})
    assert imported(tmp_path, path, header, rows, {}, mark, delimiter)[0] == approx(expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Returns (thousands of fish)\n\nYear,Returns\n2015,14\n2016,15\n2017,9", 'says "thousands of fish"'),
        ("Year,Returns\n2015,14\n2016,15\n2017,9\n\nNote: all are in thousands", 'says "in thousands"'),
        ("Year,Returns (K)\n2015,14\n2016,15\n2017,9", '"Returns (K)" may be in thousands'),
        ("Year,Returns,Released (M)\n2015,140,1.2\n2016,150,1.3\n2017,90,1.1", '"Released (M)" may be in'),
        ("Year,Returns (M),Returns (F)\n2015,14,12\n2016,15,11\n2017,9,10", ""),
        ("Counts in thousands\n\nYear,Returns (x1000)\n2015,14\n2016,15\n2017,9", ""),
    ],
)
def test_a_scale_that_is_not_applied_is_pointed_out(tmp_path, text, words):
    (tmp_path / "returns.csv").write_text(text)
    column = next(name for line in text.splitlines() if line[:4] == "Year" for name in line.split(",")[1:])
    account = " ".join(
        import_table(Project(), "hatchery.observed", tmp_path / "returns.csv", columns={"spawners": column})[1]
    )
    assert words in account and ("read as they stand" in account) == bool(words)


@pytest.mark.parametrize("written", ["{}", "{}.0", '"{:,}"'])
def test_an_unfinished_brood_is_left_blank_however_its_year_is_written(tmp_path, written):
    rows = [f"{written.format(year)},90,100,200,300" for year in YEARS[:-1]] + [
        f"{written.format(YEARS[-1])},90,100,,100"
    ]
    (tmp_path / "broods.csv").write_text("\n".join(["Brood year,Spawners,Age 3,Age 4,Total", *rows]))
    broods = import_table(Project(), "life_cycle.broods", tmp_path / "broods.csv")[0].life_cycle.broods
    assert broods.cells("recruits") == (300,) * 9 + (None,)
