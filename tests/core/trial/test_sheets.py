"""Sheets as people type them. The expected counts were added up from the sheets themselves."""

import numpy as np
import pytest
from pytest import approx

from core import InputError
from core.bioassay import compare_stocks
from core.heritability import estimate_heritability
from core.trial.read_back import read_back
from core.trial.record import read_trial


def counts(inputs):
    return dict(compare_stocks(inputs).counts)


def told(inputs):
    return read_back(read_trial(inputs)).text


DAILY = """
    Furunculosis challenge
    Date,Day,Temp,Cedar-A,Cedar-B,Nass-A,Nass-B,Daily total,Initials
    No. fish,,,20,20,20,19,79,
    2-Mar-26,0,10.1,,,,,0,JM
    3-Mar-26,1,10.3,1,,2,3,6,JM
    4-Mar-26,2,10.2,-,1,4,,5,KL
    Week 1 total,,,1,1,6,3,11,
    5-Mar-26,3,9.9,,,1,5,6,KL
    6-Mar-26,4,10,1,,,1,2,JM
    Total,,,2,1,7,9,19,
    % mort,,,10,5,35,47,24,
"""


def test_a_daily_sheet_with_its_asides_and_totals(imported):
    inputs, account = imported(DAILY)
    assert (
        told(inputs)
        == "2 stocks, 4 tanks, 79 fish, 19 died; 4 days; counts are new deaths; a blank is no deaths; "
        "a tank label under another stock is another tank."
    )
    assert counts(inputs) == {"Cedar": (40, 3), "Nass": (39, 16)}
    assert compare_stocks(inputs).compared.measure == "share dead at 4 days"
    for words in ("Temp", "Daily total", "a total or summary", "Row 3 gives the fish"):
        assert words in account


def test_the_end_can_be_moved(imported):
    inputs = imported(DAILY, {"trial.end_time": 2.0})[0]
    assert counts(inputs) == {"Cedar": (40, 2), "Nass": (39, 9)}
    assert "8 fish found dead after the End" in " ".join(compare_stocks(inputs).cautions)
    assert compare_stocks(imported(DAILY, {"trial.end_time": 9.0})[0]).times == (9,)


def test_rows_of_the_header_may_name_the_stock_and_the_tank(imported):
    sheet = """
        Tank,7,8,9,10
        Treatment,Vaccine,PBS,Vaccine,PBS
        Mean weight (g),12.1,12.4,11.9,12
        Fish per tank,30,30,30,30
        Day 1,0,2,1,3
        Day 2,1,6,0,5
        Day 3,0,4,0,2
    """
    inputs = imported(sheet)[0]
    assert counts(inputs) == {"Vaccine": (60, 2), "PBS": (60, 22)}
    assert inputs.data.names("tank") == ["7", "8", "9", "10"]


def test_dates_with_no_year_run_over_new_year(imported):
    sheet = "Date,A1,A2,B1,B2\nStocked,9,9,9,9\n30-Dec,,,,\n31-Dec,1,,2,1\n2-Jan,,1,1,3\n3-Jan,1,,,1\n"
    inputs, account = imported(sheet)
    assert sorted(set(read_trial(inputs).fates.time)) == [1, 3, 4]
    assert "no year" in account


def test_survivors_counted_at_the_end_give_the_fish_stocked(imported):
    sheet = "Day,A 1,A 2,B 1,B 2\n1,1,,2,1\n2,,1,1,3\n3,1,,,1\nTotal,2,1,3,5\nSurvivors,8,9,7,4\n"
    assert counts(imported(sheet)[0]) == {"A": (20, 3), "B": (19, 8)}


def test_headers_that_may_be_stocks_or_tanks_are_asked_about(imported):
    sheet = "Day,Line 1,Line 2,Control\nN,9,9,9\n1,1,2,\n2,,1,1\n3,1,,\n"
    with pytest.raises(InputError, match="tanks of one stock, or different stocks"):
        imported(sheet)
    assert list(counts(imported(sheet, answers={"headers": "stocks"})[0])) == ["Line 1", "Line 2", "Control"]


def test_a_blank_among_running_totals_is_a_check_not_made(imported):
    sheet = "Stock,Tank,N,24 h,48 h,3 d,96 h\nA,1,10,1,,4,6\nA,2,10,0,2,3,7\nB,3,10,2,5,8,9\nB,4,10,3,6,7,\n"
    inputs = imported(sheet)[0]
    fates = read_trial(inputs).fates
    assert (fates.since[1], fates.time[1], fates.fish[1]) == (24, 72, 3)
    assert "a blank is a check not made" in told(inputs)
    result = compare_stocks(imported(sheet, {"settings.measure": "dead"})[0])
    assert "The record of B 4 stops at 72 hours" in " ".join(result.cautions)


def test_a_column_for_each_date(imported):
    sheet = (
        "Stock,Tank,Fish,Challenged,14/05/2024,15/05/2024,17/05/2024\n"
        "A,1,10,13/05/2024,2,,1\nB,2,10,12/05/2024,3,1,\n"
    )
    fates = read_trial(imported(sheet, {"trial.dead_means": "new_dead"})[0]).fates
    assert list(zip(fates.time, fates.fish, strict=True)) == [(1, 2), (4, 1), (2, 3), (3, 1), (4, 7), (5, 6)]


DATES = "Stock,Tank,Mort date\nA,1,2024-05-03\nA,1,\nA,1,2024-05-06\nB,2,2024-05-04\nB,2,alive\n"


def test_dates_of_death_need_a_start_and_an_end(imported):
    sheet = DATES.replace("alive", "")
    with pytest.raises(InputError, match="Enter the Start"):
        counts(imported(sheet)[0])
    with pytest.raises(InputError, match=r"2 fish have no time.*When did the trial end"):
        counts(imported(sheet, answers={"start": "2024-05-01"})[0])
    inputs = imported(sheet, answers={"start": "1 May 2024", "end": "2024-05-15"})[0]
    assert sorted(read_trial(inputs).fates.time) == [2, 3, 5, 14, 14]
    assert "1 May 2024 to 15 May 2024, 14 days; a blank survived to the end" in told(inputs)
    with pytest.raises(InputError, match=r"row 1.*before the start"):
        counts(imported(sheet, answers={"start": "2024-05-04", "end": "20"})[0])


def test_a_date_and_a_time_of_day_give_hours(imported):
    sheet = (
        "Stock,Start,Date,Time,Fate\nA,2024-05-01 08:00,2024-05-01,20:30,dead\nB,2024-05-01 "
        "08:00,2024-05-03,0800,alive\n"
    )
    trial = read_trial(imported(sheet)[0])
    assert (list(trial.fates.time), trial.clock.unit) == ([12.5, 48], "hours")


@pytest.mark.parametrize(
    ("header", "cells", "times", "unit"),
    [
        ("Time", ["40:18", "3:30", "1 day, 2:00:00"], [40.3, 3.5, 26], "hours"),
        ("Time (min:sec)", ["12:30", "3:15", "45:00"], [12.5, 3.25, 45], "minutes"),
        ("Time to death", ["2 d", "36 h", "1h 30m"], [48, 36, 1.5], "hours"),
        ("Check", ["Day 3", "Day 4", "D10"], [3, 4, 10], "days"),
    ],
)
def test_durations(imported, header, cells, times, unit):
    trial = read_trial(imported(f"Stock,{header},Died\n" + "".join(f'A,"{cell}",1\n' for cell in cells))[0])
    assert (list(trial.fates.time), trial.clock.unit) == (approx(times), unit)


def test_times_of_day_are_asked_about(imported):
    sheet = "Stock,Time,Died\nA,09:30,1\nA,11:00,1\nB,14:15,1\n"
    with pytest.raises(InputError, match="a time of day, or the time since"):
        imported(sheet)
    assert list(read_trial(imported(sheet, answers={"start": "08:00"})[0]).fates.time) == [1.5, 3, 6.25]


def test_a_time_of_over_96_is_a_survivor(imported):
    assert counts(imported("Stock,Hours\nA,20\nA,>96\nA,96+\nB,31\nB,96\n")[0]) == {"A": (3, 1), "B": (2, 2)}


def test_times_with_no_fates_are_asked_about(imported):
    sheet = "Stock,Day\nA,3\nA,14\nA,14\nB,5\nB,14\n"
    with pytest.raises(InputError, match="Did the 3 fish at the last time, 14 days, die then"):
        counts(imported(sheet)[0])
    assert counts(imported(sheet, {"trial.last_time": "alive"})[0]) == {"A": (3, 1), "B": (2, 1)}
    assert counts(imported(sheet, {"trial.fish_per_tank": 10, "trial.end_time": 20.0})[0]) == {
        "A": (10, 3),
        "B": (10, 2),
    }


@pytest.mark.parametrize(
    ("header", "died", "alive"),
    [("Status", "2", "1"), ("Fate", "M", "S"), ("Outcome", "Y", "N"), ("Dead/alive", "1", "0")],
)
def test_codes_are_asked_about_and_read_back(imported, header, died, alive):
    sheet = f"Stock,Tank,{header}\nA,1,{died}\nA,1,{alive}\nA,1,{alive}\nB,2,{died}\n"
    with pytest.raises(InputError, match="means that the fish died"):
        imported(sheet)
    inputs, account = imported(sheet, answers={"died-when": died})
    assert counts(inputs) == {"A": (3, 1), "B": (1, 1)}
    assert f'"{died.lower()}" is dead' in account
    assert counts(imported(sheet, {"trial.swap_fates": True}, answers={"died-when": died})[0])["A"] == (3, 2)
    with pytest.raises(InputError, match='No fish has "7"'):
        imported(sheet, answers={"died-when": "7"})


def test_codes_that_the_times_contradict_are_asked_about(imported):
    with pytest.raises(InputError, match="means that the fish died"):
        imported("Stock,Day,Status\nA,2,0\nA,5,0\nA,9,1\nB,4,0\nB,9,1\n")


def test_a_mark_against_the_dead_leaves_the_rest_alive(imported):
    assert counts(imported("Stock,Tank,Dead\nA,1,x\nA,1,\nA,1,\nB,2,X\n")[0]) == {"A": (3, 1), "B": (1, 1)}
    inputs = imported("Stock,Fish no,Day 1,Day 2,Day 3\nA,1,,X,\nA,2,,,\nB,3,X,,\nB,4,,,X\n")[0]
    fates = read_trial(inputs).fates
    assert list(zip(fates.time, fates.died, strict=True)) == [(2, True), (3, False), (1, True), (3, True)]


def test_a_lost_fish_is_censored_and_a_slip_is_a_bad_cell(imported):
    sheet = "Stock,Day,Fate\n" + "A,3,Dead\nA,9,Alive\n" * 6 + "A,4,escaped\n"
    assert counts(imported(sheet)[0]) == {"A": (13, 6)}
    with pytest.raises(InputError, match=r"row 14.*daed"):
        imported(sheet.replace("escaped", "daed"))


REVIVED = "Stock,Well,0 h,5 h,24 h\nA,1,0,1,0\nA,2,0,,1\nA,3,0,0,0\nB,1,0,1,1\n"


def test_a_fish_that_comes_back_to_life_is_named(imported):
    with pytest.raises(InputError, match="the file's row 2 is dead at 5 hours and alive at 24 hours"):
        counts(imported(REVIVED)[0])
    for answer, expected in {"alive": (3, 1), "dead": (3, 2), "left_out": (2, 1)}.items():
        assert counts(imported(REVIVED, {"trial.revived": answer})[0])["A"] == expected


def test_the_same_fish_at_each_check_are_never_counted_again(imported):
    rows = [
        (stock, fish, hour, int(hour >= 12 * fish))
        for stock in "AB"
        for fish in (1, 2, 5)
        for hour in (0, 12, 24, 36)
    ]
    sheet = "stock,fish,hour,dead\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert counts(imported(sheet)[0]) == {"A": (3, 2), "B": (3, 2)}
    named = {"group": "stock", "time": "hour", "event": "dead"}
    assert counts(imported(sheet, columns=named)[0]) == {"A": (3, 2), "B": (3, 2)}
    untagged = "stock,hour,dead\n" + "".join(f"{stock},{hour},{dead}\n" for stock, _, hour, dead in rows)
    with pytest.raises(InputError, match="same fish scored again"):
        counts(imported(untagged)[0])


def test_a_tag_entered_twice_is_named(imported):
    sheet = "Stock,Tag,Day,Died\n" + "".join(f"A,T{n},{n + 1},1\n" for n in range(9)) + "A,T3,7,1\n"
    with pytest.raises(InputError, match='"T3" is on rows 5, 11'):
        imported(sheet)
    with pytest.raises(InputError, match=r"row 10.*already has a row"):
        counts(imported(sheet, answers={"repeated-tags": "same"})[0])


def test_fish_and_bags_in_a_tank_are_never_replicates(imported):
    lengths = np.random.default_rng(1).normal(80, 5, (4, 6)).round(1)
    sheet = "Stock,Tank,Fork length (mm)\n" + "".join(
        f"{'AABB'[t]},{t},{x}\n" for t in range(4) for x in lengths[t]
    )
    result = compare_stocks(imported(sheet)[0])
    assert (result.compared.measure, result.compared.unit, result.anova.error.df) == ("Fork length", "mm", 2)
    assert result.compared.value == approx(lengths.mean(axis=1))
    bags = "Stock,Tank,Bag,Stocked,Alive\n" + "".join(
        f"{'AABB'[t]},{t},{b},10,{9 - t - b}\n" for t in range(4) for b in (1, 2)
    )
    result = compare_stocks(imported(bags)[0])
    assert (result.anova.error.df, result.counts["A"]) == (2, (40, 12))
    checks = "Stock,Tank,Bag,Fish,Day,New dead\n" + "".join(
        f"A,1,{b},10,{day},{b}\n" for b in (1, 2) for day in (1, 2)
    )
    assert counts(imported(checks)[0]) == {"A": (20, 6)}


def test_a_tank_entered_twice_is_named(imported):
    sheet = "Stock,Tank,Fish,Dead\nA,1,20,3\nA,2,20,4\nB,3,20,9\nB,4,20,8\nB,4,20,8\n"
    with pytest.raises(InputError, match=r"row 5.*entered twice"):
        counts(imported(sheet)[0])
    assert counts(imported(sheet, {"trial.repeats": "add"})[0])["B"] == (60, 25)


def test_counts_over_time_are_not_added_when_the_time_is_not_named(imported):
    sheet = "stock,tank,fish,hour,dead\n" + "".join(
        f"{s},1,10,{h},{h // 12}\n" for s in "AB" for h in (24, 48, 72, 96)
    )
    assert counts(imported(sheet, columns={"dead": "dead"})[0]) == {"A": (10, 8), "B": (10, 8)}


def test_a_column_for_each_replicate(imported):
    result = compare_stocks(imported("Stock,Rep 1,Rep 2,Rep 3\nA,61.5,70,66\nB,40,45.5,38\n")[0])
    assert (result.anova.error.df, result.anova.means[0]) == (4, approx(65.8333, abs=1e-4))


def family_sheet(seed):
    random = np.random.default_rng(seed)
    return {f"F{family}": 1 + random.poisson(random.uniform(5, 9), 30) for family in range(12)}


def test_heritability_is_the_same_from_a_mortality_sheet_as_from_its_fish(imported):
    days = family_sheet(2)
    fish = "Family,Days,Died\n" + "".join(
        f"{name},{min(day, 9)},{int(day <= 9)}\n" for name, own in days.items() for day in own
    )
    wide = "Family,Fish," + ",".join(f"Day {day}" for day in range(1, 10)) + "\n"
    wide += "".join(
        f"{name},30," + ",".join(str((own == day).sum() or "") for day in range(1, 10)) + "\n"
        for name, own in days.items()
    )
    one, other = (estimate_heritability(imported(sheet, analysis="heritability")[0]) for sheet in (fish, wide))
    assert one.trait == other.trait == "survival at 8 days"
    assert one.h2.estimate == approx(other.h2.estimate) and one.h2.estimate > 0.1


def test_a_trial_taken_down_over_several_days_keeps_its_survivors(imported):
    rows = [
        (name, day, 7 + number % 3) for name, own in family_sheet(3).items() for number, day in enumerate(own)
    ]
    staggered = "Family,Day,Died\n" + "".join(
        f"{name},{min(day, end)},{int(day <= end)}\n" for name, day, end in rows
    )
    at_seven = "Family,Survived\n" + "".join(f"{name},{int(day > 7)}\n" for name, day, _ in rows)
    sampled = "F1,2,0\n"
    result = estimate_heritability(imported(staggered + sampled, analysis="heritability")[0])
    assert result.trait == "survival at 7 days"
    assert result.h2.estimate == approx(
        estimate_heritability(imported(at_seven, analysis="heritability")[0]).h2.estimate
    )
    assert "Left out 1 fish last seen alive" in " ".join(result.cautions)


def test_a_day_of_hatching_is_not_a_time_of_death(imported):
    sheet = "male,female,dpf,hatch\n1,1,101,1\n1,1,NA,0\n1,1,104,1\n2,2,NA,0\n2,2,99,1\n"
    assert imported(sheet, analysis="heritability")[0].data.roles == ("sire", "dam", "survived")


def test_conditions_that_are_pooled_are_named_with_the_result(imported):
    rows = (
        f"{stock},{tank},{degrees}C,20,{degrees // 2 + tank}\n"
        for stock in "AB"
        for tank in (1, 2)
        for degrees in (12, 18)
    )
    sheet = "Stock,Tank,Temperature,Fish,Dead\n" + "".join(rows)
    assert 'differ in "Temperature" are pooled' in compare_stocks(imported(sheet)[0]).cautions[0]
    unused = imported(sheet, columns={"group": "Stock", "total": "Fish", "dead": "Dead"})[0]
    assert "differ in Temperature, and are pooled" in compare_stocks(unused).cautions[0]
    assert not compare_stocks(imported(sheet, where={"Temperature": "12C"})[0]).cautions
