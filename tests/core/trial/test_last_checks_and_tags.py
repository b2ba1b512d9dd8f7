"""Checks called "Final" or "Day 8-14", balances, and tags that repeat."""

import numpy as np
import pytest
from pytest import approx

from core import InputError
from core.tables.questions import Ambiguous
from core.trial.read_back import read_back, summary
from core.trial.record import read_trial
from core.trial.sheets.times import duration

TANKS = [(stock, tank) for stock in ("Alder", "Birch", "Cedar") for tank in (1, 2, 3)]
STOCKED = 60


def deaths(seed=0):
    return np.random.default_rng(seed).integers(0, 6, (len(TANKS), 4))


def text(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def wide(checks, counts):
    return text(
        f"Stock,Tank,N,{','.join(checks)}", [(*t, STOCKED, *row) for t, row in zip(TANKS, counts, strict=True)]
    )


def long(checks, counts, name="Count"):
    rows = [
        (*t, STOCKED, *pair)
        for t, row in zip(TANKS, counts, strict=True)
        for pair in zip(checks, row, strict=True)
    ]
    return text(f"Stock,Tank,N,Day,{name}", rows)


def across(checks, counts):
    rows = [("Stocked", *[STOCKED] * len(TANKS)), *((c, *row) for c, row in zip(checks, counts.T, strict=True))]
    return text(",".join(["Day", *(f"{stock} {tank}" for stock, tank in TANKS)]), rows)


def told(inputs):
    found = summary(read_trial(inputs))
    return found["fish"], found["deaths"], found["end"]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", ["New deaths", "Cumulative deaths", "Survivors"])
def test_a_final_check_is_counted_in_every_layout(imported, seed, name):
    dead, checks = deaths(seed), ("Day 7", "Day 14", "Day 21", "Final")
    so_far = dead.cumsum(axis=1)
    counts = {"New deaths": dead, "Cumulative deaths": so_far, "Survivors": STOCKED - so_far}[name]
    for sheet in (wide(checks, counts), long(checks, counts, name), across(checks, counts)):
        inputs, account = imported(sheet)
        assert told(inputs) == (540, dead.sum(), 28)
        assert "that is a guess" in account and "Left out" not in account


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("of_the_living", [True, False])
def test_a_final_total_is_no_check(imported, seed, of_the_living):
    dead, checks = deaths(seed)[:, :3], ("Day 7", "Day 14", "Day 21", "Final")
    final = STOCKED - dead.sum(axis=1) if of_the_living else dead.sum(axis=1)
    for counts in (dead, dead.cumsum(axis=1)):
        for layout in (wide, across):
            inputs, account = imported(layout(checks, np.column_stack([counts, final])))
            assert told(inputs) == (540, dead.sum(), 21)
            assert "look for a slip" not in account


def test_the_time_of_a_final_check_can_be_given(imported):
    dead, days = deaths(), ("Day 7", "Day 14", "Day 21")
    for last, answers in (("Final (day 30)", {}), ("End", {"end": "30"})):
        inputs, account = imported(wide((*days, last), dead), answers=answers)
        assert told(inputs) == (540, dead.sum(), 30) and "guess" not in account
    assert told(imported(wide((*days, "Final"), dead), answers={"final": "total"})[0])[2] == 21


def test_a_final_check_follows_dates(imported):
    dead = deaths()
    inputs, account = imported(wide(("2025-03-01", "2025-03-08", "2025-03-15", "Final"), dead))
    assert told(inputs) == (540, dead.sum(), 21) and "22 Mar 2025" in account


def test_a_final_sum_of_deaths_does_not_give_the_fish_at_the_start(imported):
    rows = [(*tank, *row, row.sum()) for tank, row in zip(TANKS, deaths(), strict=True)]
    with pytest.raises(InputError, match="number of fish at the start"):
        told(imported(text("Stock,Tank,Day 1,Day 2,Day 3,Day 4,Final", rows))[0])


@pytest.mark.parametrize(
    ("checks", "end"),
    [
        (("Day 1-7", "Day 8-14", "Day 15-21", "Day 22-28"), 28),
        (("0–24 h", "24–48 h", "48–72 h", "72–96 h"), 96),
        (("Day 1", "Day 2", "Days 3 to 5", "Day 6"), 6),
    ],
)
@pytest.mark.parametrize("layout", [wide, long, across])
def test_an_interval_is_a_check_at_its_end(imported, layout, checks, end):
    sheet = layout(checks, deaths()).replace("Count", "Morts").replace(",Day,", ",Time,")
    assert told(imported(sheet)[0]) == (540, deaths().sum(), end)


def test_bare_intervals_take_the_unit_of_their_header(imported):
    assert told(imported(long(("1-7", "8-14", "15-21", "22-28"), deaths(), "Morts"))[0]) == (
        540,
        deaths().sum(),
        28,
    )
    with pytest.raises(InputError, match="3-14"):
        imported(long(("3-14", "3-15", "3-16", "3-17"), deaths(), "Morts"))


def test_deaths_by_interval_are_new_even_if_they_never_fall(imported):
    dead = np.sort(deaths())
    assert told(imported(wide(("Day 1-7", "Day 8-14", "Day 15-21", "Day 22-28"), dead))[0])[1] == dead.sum()


def test_an_interval_that_sums_up_other_checks_is_left_out(imported):
    counts = np.column_stack([deaths(), deaths().sum(axis=1)])
    for checks in (("Day 1", "Day 2", "Day 3", "Day 4"), ("Day 0-1", "Day 1-2", "Day 2-3", "Day 3-4")):
        assert told(imported(wide((*checks, "Day 0-4"), counts))[0]) == (540, deaths().sum(), 4)


def test_a_balance_is_the_fish_left(imported):
    dead = deaths()
    left = STOCKED - dead.cumsum(axis=1)
    checks = [(*t, day + 1, dead[i, day], left[i, day]) for i, t in enumerate(TANKS) for day in range(4)]
    sheets = (
        text("Stock,Tank,Day,Morts,Balance", checks),
        text("Stock,Tank,Day,Opening balance,Morts", [(*row[:3], row[3] + row[4], row[3]) for row in checks]),
        text(
            "Stock,Tank,Day 1,Day 2,Day 3,Day 4,Closing balance",
            [(*tank, *dead[i], left[i, -1]) for i, tank in enumerate(TANKS)],
        ),
    )
    assert [told(imported(sheet)[0]) for sheet in sheets] == [(540, dead.sum(), 4)] * 3


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Status", lambda n: "dead" if n % 3 else "alive"),
        ("Days to death", lambda n: n + 1 if n % 3 else ">28"),
        ("Weight (g)", lambda n: 20 + n % 4 + (n == 9)),
    ],
)
def test_fish_that_share_a_number_can_each_be_counted(imported, header, cell):
    sheet = text(f"Stock,Tank,ID,{header}", [(*t, n % 8 + 1, cell(n)) for t in TANKS for n in range(10)])
    with pytest.raises(Ambiguous, match="different fish"):
        imported(sheet)
    assert told(imported(sheet, answers={"repeated-tags": "different"})[0])[0] == 90


def test_the_read_back_names_treatments_and_allows_for_sampled_fish(imported):
    fates = [(2, "dead"), (3, "sampled"), (3, "sampled"), (5, "dead"), (9, "alive")]
    rows = [(name, 1, *fate) for name in ("Control", "Copper") for fate in fates]
    back = read_back(read_trial(imported(text("Treatment,Tank,Day,Fate", rows))[0]))
    assert back.text.startswith("2 treatments") and "under another treatment" in back.text
    assert back.figure.series[0].y[-1] == approx(100 * (1 - 4 / 5 * 1 / 2))


def test_a_final_check_may_stand_first_or_be_named_among_the_checks(imported):
    dead = deaths()
    assert told(imported(wide(("Final", "Day 21", "Day 14", "Day 7"), dead))[0]) == (540, dead.sum(), 28)
    checks = ["Day 7", "Day 14", "Day 21", "Final"]
    for named, count in ((checks, 4), (checks[:3], 3)):
        inputs = imported(wide(checks, dead), columns={"wide:new_dead": named})[0]
        assert told(inputs) == (540, dead[:, :count].sum(), 7 * count)


def test_a_remark_on_the_row_of_the_fish_stocked_makes_no_tank(imported):
    header, *rows = across((1, 2, 3, 4), deaths()).split("\n")
    sheet = "\n".join([f"{header},Remarks", *(f"{row},checked" for row in rows)])
    assert told(imported(sheet)[0]) == (540, deaths().sum(), 4)


@pytest.mark.parametrize("header", ["Conc (mg/L),Tank,Fish,Dead", "Stock,N,Day 1,Day 2,Day 3,Final"])
def test_a_header_alone_is_refused(imported, header):
    with pytest.raises(InputError):
        imported(header)


def test_a_stray_label_among_doses_is_named(imported):
    rows = [(dose, 20, 3 * n) for n, dose in enumerate(("#REF!", 0.5, 1, 2, 4))]
    assert '"#REF!" is not a dose' in imported(text("Conc (mg/L),Fish,Dead", rows))[1]


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Time to LOE (mm:ss)", "12:30", 12.5),
        ("Time (min:sec)", "27:45:00", 27.75),
        ("Time (mm:ss)", "0:12:30", 12.5),
        ("Time (min)", "12:30", 12.5),
        ("Time (h:mm:ss)", "1:12:00", 72),
        ("Time (hr:min)", "12:30", 750),
        ("Time", "12:30", 750),
    ],
)
def test_a_header_says_whether_a_duration_opens_with_minutes(header, cell, minutes):
    assert duration(cell, header)[0] == minutes
