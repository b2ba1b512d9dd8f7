"""Ponds of thousands of fish, whose deaths fall week by week, with their numbers written in several ways."""

import csv
import io

import numpy as np
import pytest
from pytest import approx

from core import InputError
from core.trial.dose_words import dose_unit_in
from core.trial.read_back import summary
from core.trial.record import read_trial

PONDS = [("Alder", 1), ("Alder", 2), ("Birch", 3), ("Birch", 4)]
STOCKED = np.array([25_400, 24_950, 26_000, 125_500])
DEATHS = np.array([[1400, 612, 200], [1520, 1300, 200], [2310, 600, 400], [985, 700, 300]])
ALIVE = STOCKED[:, None] - DEATHS.cumsum(axis=1)
WEEKS = ["Week 1", "Week 2", "Week 3"]


def wide(counts):
    return lambda start, stocked, count: [
        ["Stock", "Tank", start, *WEEKS],
        *([*pond, stocked(n), *map(count, own)] for pond, n, own in zip(PONDS, STOCKED, counts, strict=True)),
    ]


def long(header, counts):
    return lambda start, stocked, count: [
        ["Stock", "Tank", start, "Week", header],
        *(
            [*pond, stocked(n), week, count(fish)]
            for pond, n, own in zip(PONDS, STOCKED, counts, strict=True)
            for week, fish in enumerate(own, 1)
        ),
    ]


def across(counts, *, is_below=False):
    def rows(start, stocked, count):
        checks = [[week, *map(count, own)] for week, own in enumerate(counts.T, 1)]
        stocking = [start, *map(stocked, STOCKED)]
        header = ["Week", *(f"{stock} {tank}" for stock, tank in PONDS)]
        return [header, *checks, stocking] if is_below else [header, stocking, *checks]

    return rows


def final(header, counts):
    return lambda start, stocked, count: [
        ["Stock", "Tank", start, header],
        *([*pond, stocked(n), count(own)] for pond, n, own in zip(PONDS, STOCKED, counts, strict=True)),
    ]


LAYOUTS = {
    "wide": wide(DEATHS),
    "wide, so far": wide(DEATHS.cumsum(axis=1)),
    "wide, alive": wide(ALIVE),
    "long": long("Morts", DEATHS),
    "long, alive": long("Alive", ALIVE),
    "across": across(DEATHS),
    "across, stocking below": across(DEATHS, is_below=True),
    "across, so far": across(DEATHS.cumsum(axis=1)),
    "across, alive": across(ALIVE),
    "final": final("Mortality", DEATHS.sum(axis=1)),
    "final, alive": final("Survivors", ALIVE[:, -1]),
}


def grouped(mark):
    return lambda fish: f"{fish:,}".replace(",", mark)


STYLES = {
    "plain": ("Stocked", str, str),
    "commas": ("Stocked", grouped(","), grouped(",")),
    "spaces": ("Stocked", grouped("\xa0"), grouped("\xa0")),
    "commas in the stocking": ("Ponded", grouped(","), str),
    "in the tank": ("# in tank", str, str),
    "stocking in thousands": ("Stocked (x1000)", lambda fish: f"{fish / 1000:g}", str),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("style", STYLES)
def test_every_way_of_writing_them_gives_the_same_fish_and_deaths(imported, layout, style):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(LAYOUTS[layout](*STYLES[style]))
    inputs, _ = imported(text.getvalue())
    found = summary(read_trial(inputs))
    assert (found["tanks"], found["fish"], found["deaths"]) == (4, STOCKED.sum(), DEATHS.sum())


def test_a_stocking_row_with_points_between_its_thousands(imported):
    rows = across(DEATHS)("Stocked", grouped("."), grouped("."))
    inputs, _ = imported("\n".join(";".join(map(str, row)) for row in rows))
    found = summary(read_trial(inputs))
    assert (found["fish"], found["deaths"]) == (STOCKED.sum(), DEATHS.sum())


def test_the_first_days_deaths_count_although_the_inventory_starts_after_them(imported):
    rows = [
        f"2026-02-0{day + 1},{stock},{tank},{DEATHS[pond, day]},{ALIVE[pond, day]}"
        for pond, (stock, tank) in enumerate(PONDS)
        for day in range(3)
    ]
    trial = read_trial(imported("\n".join(["Date,Stock,Tank,Morts,Inventory", *rows]))[0])
    assert (summary(trial)["fish"], summary(trial)["deaths"]) == (STOCKED.sum(), DEATHS.sum())
    assert "does not agree" not in " ".join(trial.fates.cautions)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Dose (x10^3 CFU/mL)", "× 10^3 cfu/mL"),
        ("Dose (10⁵ cfu/fish)", "× 10^5 cfu/fish"),
        ("Dose x1000 spores/L", "× 1000 spores/L"),
        ("Challenge dose 2 x 10^5 CFU/mL", "cfu/mL"),
        ("Dose (CFU/mL)", "cfu/mL"),
    ],
)
def test_a_doses_unit_keeps_its_multiplier(header, unit):
    assert dose_unit_in(header) == unit


def test_fish_sampled_at_the_first_check_were_there_at_the_start(imported):
    checks = ("0,45,0,5", "7,42,3,0", "14,40,2,0")
    rows = [f"{stock},{tank},{check}" for stock, tank in PONDS for check in checks]
    found = summary(read_trial(imported("\n".join(["Stock,Tank,Day,Alive,Dead,Sampled", *rows]))[0]))
    assert (found["fish"], found["deaths"]) == (200, 20)


def test_percentages_with_decimal_commas_that_fall_with_the_dose_are_survival(imported):
    inputs, _ = imported("""
        Stock;Rep;Control;5 mg/L;10 mg/L;20 mg/L
        A;1;97,5%;82,5%;47,5%;12,5%
        A;2;92,5%;77,5%;42,5%;7,5%
    """)
    assert inputs.data.cells("surviving_share")[:4] == pytest.approx((0.975, 0.825, 0.475, 0.125))


@pytest.mark.parametrize(("delimiter", "mark", "answer"), [(";", ".", "point"), ("\t", ",", "comma")])
@pytest.mark.parametrize(
    "sheet",
    [
        "Stock|Tank|N|Day 1|Day 2|Day 3\nAlder|1|48|87.500|75.000|62.500\nBirch|2|48|95.833|85.417|70.833",
        "Day|Alder 1|Birch 2\nStocked|48|48\n1|87.500|95.833\n2|75.000|85.417\n3|62.500|70.833",
    ],
)
def test_three_decimals_in_small_tanks_are_asked_about_and_not_thousands(
    imported, sheet, delimiter, mark, answer
):
    text = sheet.replace("|", delimiter).replace(".", mark)
    with pytest.raises(InputError, match="could mean"):
        imported(text)
    assert read_trial(imported(text, answers={"decimal": answer})[0]).fates.deaths == approx(18 + 14, abs=1e-3)
