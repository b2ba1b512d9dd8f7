"""The raceway check, from typed or imported readings to its sentences."""

import json

import numpy as np
import pytest
from pytest import approx

from core import InputError, Table
from core.base.errors import NoData
from core.base.fields import with_values
from core.cli.run import parse, run_analysis
from core.gas import GasInputs, pass_pool
from core.gas.pages.meter import PAGE
from core.gas.raceway import check_raceways
from core.project import Project, import_table
from core.project.analyses import reader_for
from core.tables.source import text_source


def typed(settings=None, **columns):
    table = Table.of(**{role: cells if isinstance(cells, list) else [cells] for role, cells in columns.items()})
    return with_values(GasInputs(meter=table), settings or {})


def verdict(settings=None, **columns):
    return check_raceways(typed(settings, **columns)).latest[0]


def item(view, name):
    return next((one for one in view.items if one.name == name), None)


def test_the_verdict_comes_first_in_one_sentence():
    view = PAGE.view(typed(name="Raceway 3", kind="raceway", time="2024-05-03", tdg=105.1, depth_ft=1.0))
    assert view.finding.startswith(
        "Raceway 3 is over the limit for dissolved gas: 105.1% ± 0.3 on 3 May 2024, against 103% "
        "(Hatchery, British Columbia). At 1 ft deep, the water is too shallow"
    )
    assert not view.cautions and len(item(view, "What to do")) == 7


@pytest.mark.parametrize(
    ("kind", "depth_ft", "limit"),
    [("raceway", 9, 103), ("supply", None, 103), (None, 30, 103), ("river", 1.5, 105), ("river", 2, 110)],
)
def test_each_kind_of_place_has_its_limit(kind, depth_ft, limit):
    assert verdict(kind=kind, depth_ft=depth_ft, tdg=104).criterion.limit == limit


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"checks.hatchery_criterion": "General, US EPA"},
        {"checks.criterion": "Tailrace in spill"},
        {"criteria": Table.of(name=["General, US EPA"], limit=[110], basis=["any"])},
    ],
)
def test_no_kind_of_place_never_passes_on_a_rivers_limit(settings):
    view = PAGE.view(typed(settings, tdg=105.1))
    assert view.finding.startswith("The water is over the limit") and "no kind of place" in view.cautions[0]


def test_another_limit_that_would_change_the_verdict_is_named():
    assert (
        "105% (Hatchery or shallows, Oregon) would pass" in PAGE.view(typed(kind="tank", tdg=104)).cautions[0]
    )
    assert not verdict(
        {"checks.hatchery_criterion": "Hatchery or shallows, Oregon"}, kind="tank", tdg=104
    ).is_over
    assert "Enter the depth" in PAGE.view(typed(kind="river", tdg=107)).cautions[0]


@pytest.mark.parametrize("seed", range(5))
def test_the_three_forms_of_a_reading_agree_and_the_limit_itself_is_not_over(seed):
    barometer = np.random.default_rng(seed).uniform(600, 780)
    for form in ({"tdg": 103}, {"delta_p_mmhg": 0.03 * barometer}, {"total_mmhg": 1.03 * barometer}):
        found = verdict(kind="pond", barometric_mmhg=barometer, **form)
        assert (found.tdg, found.is_over) == (103, False)
        assert found.compensation_depth_ft * 0.3048 == approx(0.03 * barometer / 73.5)


def test_depth_against_the_weight_of_water():
    """One metre of fresh water weighs 9,806.65 Pa, and 1 mmHg is 133.322 Pa."""
    found = verdict(barometric_mmhg=760, delta_p_mmhg=114, depth_ft=1 / 0.3048)
    assert found.tdg_at_bottom == approx(100 * 874 / (760 + 9_806.65 / 133.322), abs=0.02)
    enough = verdict(barometric_mmhg=760, delta_p_mmhg=114, depth_ft=found.compensation_depth_ft)
    assert (found.is_deep_enough, enough.is_deep_enough, enough.tdg_at_bottom) == (False, True, approx(100))


@pytest.mark.parametrize(
    ("oxygen_mg_l", "gas", "cause"),
    [
        (8.5, "nitrogen", "Well or spring water"),
        (12.4, "air", "Air drawn into a pump"),
        (16.7, "oxygen", "Added oxygen"),
    ],
)
def test_the_gas_in_excess_chooses_the_causes(oxygen_mg_l, gas, cause):
    """Saturated water at 10 °C holds 11.29 mg/L, so air at 110% gives 12.4."""
    inputs = typed(kind="tank", barometric_mmhg=760, tdg=110, temperature_c=10, oxygen_mg_l=oxygen_mg_l)
    assert check_raceways(inputs).latest[0].excess_gas == gas
    assert item(PAGE.view(inputs), "What to do").value(0, 0) == cause


@pytest.mark.parametrize(
    ("reading", "state"),
    [
        ({"oxygen_mg_l": 4.2}, "dangerously low"),
        ({"oxygen_percent": 35}, "dangerously low"),
        ({"oxygen_percent": 55, "temperature_c": 22, "barometric_mmhg": 700}, "dangerously low"),
        ({"oxygen_mg_l": 7}, "low"),
        ({"oxygen_mg_l": 10}, ""),
        ({"oxygen_mg_l": 25}, "too high"),
        ({"oxygen_mg_l": 18, "temperature_c": 12, "barometric_mmhg": 760}, "too high"),
    ],
)
def test_dangerous_oxygen_is_flagged_even_where_the_gas_passes(reading, state):
    view = PAGE.view(typed(kind="tank", tdg=100, **reading))
    assert [caution.partition(" (")[0] for caution in view.cautions] == (
        [f"Oxygen is {state}"] if state else []
    )
    assert ("but oxygen is" in view.finding) == (state in ("dangerously low", "too high"))


def test_each_place_is_judged_by_its_last_visit():
    inputs = typed(
        name=["A", "Creek", "a", "A", "Creek", "B", "B"],
        kind=["tank", "river", None, None, None, "tank", None],
        time=[
            *["2024-05-01"] * 2,
            "2024-05-08 09:00",
            "2024-05-08 15:00",
            "2024-05-08",
            "2024-05-08 09:00",
            "2024-05-08 09:10",
        ],
        tdg=[108, 104, 106, 101, 104.5, 104, 102],
    )
    latest = check_raceways(inputs).latest
    assert [(one.place, one.tdg, one.is_over) for one in latest] == [
        ("B", 104, True),
        ("A", 101, False),
        ("Creek", 104.5, False),
    ]
    view = PAGE.view(inputs)
    assert view.finding.startswith("1 of 3 places is over") and "2 earlier readings" in view.cautions[-1]
    drawn = {series.name: list(series.y) for series in item(view, "Over time").series if series.in_legend}
    assert drawn == {"B": [104, 102], "A": [108, 106, 101], "Creek": [104, 104.5]}


def test_a_half_typed_or_contradictory_row_says_what_it_needs():
    with pytest.raises(NoData, match="Enter the gas"):
        check_raceways(typed(name="Raceway 1"))
    with pytest.raises(InputError, match="needs the barometer"):
        check_raceways(typed(delta_p_mmhg=30))
    with pytest.raises(InputError, match="not the percentage"):
        check_raceways(typed(tdg=101, barometric_mmhg=760, delta_p_mmhg=60))


def test_a_hatcherys_own_log(tmp_path):
    text = (
        "Date,Time,Location,Type,Depth (m),Temp (F),Baro,TGP,DO %\n"
        "2024-05-03,08:15,RW 1,Concrete raceway,0.9,50,29.5,104.2%,45\n"
        "2024-05-03,08:30,Well 2,Well,,50,29.5,109%,60\n"
    )
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    check = check_raceways(import_table(Project(), "gas.meter", tmp_path / "log.csv")[0].gas)
    first = check.verdicts[0]
    assert (first.place, first.kind, first.tdg, str(first.time)) == (
        "RW 1",
        "raceway",
        104.2,
        "2024-05-03T08:15:00",
    )
    assert (first.depth_ft, check.readings.barometric_mmhg[0]) == approx((0.9 / 0.3048, 29.5 * 25.4))
    assert check.readings.oxygen_mg_l[0] == approx(0.45 * 11.29 * 749.3 / 760, abs=0.02)
    reader = reader_for("gas.meter")
    for content, fits in ((text, True), ("Date,TDG\n2024-05-01,110\n2024-05-02,111\n", False)):
        sheet = reader.find(text_source("log", content).grid())
        assert reader.fits(sheet, reader.guess(sheet)) == fits


def test_scripts_and_json_get_the_cautions(capsys):
    run_analysis(
        parse(["gas", "--json", "--meter-percent", "105.1", "--oxygen-mg-l", "4", "--water-depth-ft", "1"])
    )
    result = json.loads(capsys.readouterr().out)
    assert [result["meter"][key] for key in ("limit", "over", "deep_enough")] == [103, True, False]
    assert "dangerously low" in " ".join(result["cautions"])
    assert "shallow" in pass_pool(with_values(GasInputs(), {"pool.depth_ft": 3.0})).cautions[0]


def test_numbered_raceways_with_a_time_of_day_and_a_probes_depth(tmp_path):
    text = "Raceway,Time,TGP %,Probe depth (cm)\n1,08:15,104,20\n2,08:20,101,20\nCreek,08:40,102,20\n"
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    verdicts = check_raceways(import_table(Project(), "gas.meter", tmp_path / "log.csv")[0].gas).verdicts
    assert [(one.place, one.kind) for one in verdicts] == [
        ("Raceway 1", "raceway"),
        ("Raceway 2", "raceway"),
        ("Creek", ""),
    ]
    assert verdicts[0].is_deep_enough is None


def test_a_loggers_midnight_reading_is_not_its_latest():
    hours = [f"2024-05-03 {hour:02}:00" for hour in range(24)]
    view = PAGE.view(typed(time=hours, tdg=[112.0] + [101.0] * 23, barometric_mmhg=[750] * 24))
    assert view.finding.startswith("The water is within the limit")
    assert view.cautions[-1] == "1 earlier reading was over the limit. With the latest visit, that is 1 of 24."
    assert view.items[0].name == "Over time"


def test_only_what_is_missing_is_asked_for():
    assert "With the temperature and oxygen," in PAGE.view(typed(tdg=108, barometric_mmhg=750)).finding
    assert "With the barometer, temperature and oxygen," in PAGE.view(typed(tdg=108)).finding


@pytest.mark.parametrize(
    ("kind", "depth_ft", "is_doubted"),
    [("raceway", 36, True), (None, 24, True), ("pond", 8, False), ("river", 36, False)],
)
def test_a_depth_that_may_be_in_inches_is_pointed_out(kind, depth_ft, is_doubted):
    cautions = check_raceways(typed(kind=kind, tdg=104, depth_ft=depth_ft)).cautions
    assert any("not in inches" in caution for caution in cautions) == is_doubted
