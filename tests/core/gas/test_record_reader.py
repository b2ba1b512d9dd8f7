"""Monitoring records, from a file's text to the analysed result."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from core import InputError
from core.cli.run import parse, run_analysis
from core.gas import analyse_record
from core.project import Project, edited, import_table
from core.project.outcome import read_back
from core.tables.cells import Ambiguous

# One standard atmosphere, from the definitions of the units.
ATMOSPHERE = {
    "mmHg": 760,
    "kPa": 101.325,
    "hPa": 1013.25,
    "mbar": 1013.25,
    "in Hg": 760 / 25.4,
    "psi": 14.695949,
}


@pytest.fixture
def load(tmp_path):
    def loaded(text, *, answers=None, columns=None, where=None, **reading):
        (tmp_path / "gas.csv").write_text(text, encoding="utf-8")
        project, account = import_table(
            Project(), "gas.record", tmp_path / "gas.csv", answers=answers, columns=columns, where=where
        )
        loaded.account = " ".join(account)
        loaded.project = edited(project, {f"gas.reading.{name}": value for name, value in reading.items()})
        return analyse_record(loaded.project.gas)

    return loaded


def day(header, cells):
    return f"Date Time,{header}\n" + "".join(f"2024-05-14 {hour:02d}:00,{cells}\n" for hour in range(24))


def same_days(one, other):
    return one.days.tolist() == other.days.tolist() and one.hourly == approx(
        other.hourly, nan_ok=True, abs=1e-6
    )


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("TDG", "112"),
        ("TGP", "112%"),
        ("%TGP,Temp", "112,9"),
        ("Baro,TDG", "750,112"),
        ("Baro,TDG", "750,840"),
        ("BP (kPa),TGP (kPa)", "100,112"),
        ("bp_kpa,tgp_kpa", "93,104.16"),
        ("BPmbar,TGPmbar", "950,1064"),
        ("Barometer,Total gas pressure (kPa)", "93,104.16"),
        ("Air pressure (in Hg),Total gas pressure (mm Hg)", "29.5,839.216"),
        ("Atmospheric pressure (atm),Dissolved gas (psi)", "1,16.459463"),
        ("Barometric pressure,Delta P", "750,90"),
        ("BP,ΔP (mmHg)", "750,90"),
        ("BP (hPa),dP (kPa)", "1000,12"),
        ("Baro (mmHg),Pt (mmHg),DO (% sat)", "750,840,101"),
        ("BP,TGP,TDG (%)", "93,104.16,112"),
        ("TDG probe depth (m),TDG sensor temp,TDG % sat", "3,10,112"),
        ("TDG min,TDG mean,TDG max", "104,108,112"),
        ("TDG (%),TGP (mmHg),BP (mmHg)", ",840,750"),
        ("TGP (kPa),TDG,B.P. (kPa)", "104.16,112,93"),
        ("TGP (cmHg),Atm (cmHg)", "84,75"),
        ("ΔP (in H2O),BP", "48.17,750"),
        ("TGP (psig),BP (psi)", "1.74,14.5"),
        ("TDG (%),Baro", "112,3"),
        ("BP,TGP,Units", "93,104.16,kPa"),
    ],
)
def test_headers_as_people_write_them(load, header, cells):
    assert load(day(header, cells)).max_tdg == approx(112, abs=1e-3)


@pytest.mark.parametrize(
    ("header", "cells", "answer", "tdg"),
    [
        ("BP (kPa),TGP", "93,104.16", "kPa", 112),
        ("BP (kPa),TGP", "93,104.16", "percent", 104.16),
        ("TGP,Pressure (kPa)", "104.5,93", "percent", 104.5),
        ("Total gas pressure", "104.5", "percent", 104.5),
        ("BP (mmHg),TGP (mmHg)", "750,90", "delta-mmHg", 112),
        ("BP (mmHg),TDG (%)", "750,840", "mmHg", 112),
        ("BP (kPa),Delta P", "100,12", "delta-kPa", 112),
    ],
)
def test_what_could_be_read_two_ways_is_asked(load, header, cells, answer, tdg):
    with pytest.raises(Ambiguous) as doubt:
        load(day(header, cells))
    assert answer in doubt.value.question.answers
    assert load(day(header, cells), answers={"gas-unit": answer}).max_tdg == approx(tdg)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("TGP (kPa)", "104.5", "no barometer"),
        ("Delta P", "76", "no barometer"),
        ("TDG", "1.12", "as a percentage"),
        ("BP (mmHg),TGP (mmHg)", "29.9,840", "cannot be the air pressure in mmHg"),
        ("Forebay TDG,Lower tailrace TDG", "108,120", "could be"),
        ("Oxygen saturation (%)", "104", "no column was found for total dissolved gas"),
    ],
)
def test_what_cannot_be_read_is_refused(load, header, cells, message):
    with pytest.raises(InputError, match=message):
        load(day(header, cells))


def test_a_named_column_is_honoured_and_still_read_in_its_unit(load):
    text = day("BP (kPa),TGP (kPa),TDG (%)", "100,112,105")
    assert load(text, columns={"tdg": "TGP (kPa)"}).max_tdg == 112
    both = load(text)
    assert both.max_tdg == 105 and "disagree" in both.cautions[0]


def test_a_typed_barometer_fills_only_the_gaps(load):
    assert load(day("TGP (kPa)", "112"), barometric_mmhg=760.0).max_tdg == approx(11_200 / 101.325)
    text = day("TGP (mmHg),BP", "840,750") + "2024-05-15 00:00,840,\n2024-05-15 01:00,840,0\n"
    assert "2 pressures have no barometer" in load(text).cautions[0]
    filled = load(text, barometric_mmhg=700.0)
    assert filled.daily_max.tolist() == [112, 120] and "2 readings rest on a typed" in filled.cautions[0]


@pytest.mark.parametrize("seed", range(24))
def test_the_unit_never_changes_the_result_without_a_word(load, seed):
    generator = np.random.default_rng(seed)
    times = pd.date_range("2023-04-01", periods=72, freq="h")
    tdg = generator.choice([100, 110, 120]) + generator.integers(-2, 9, 72)
    atmospheres = generator.uniform(0.8, 1) + generator.normal(0, 0.003, 72)
    plain = load(pd.DataFrame({"Time": times, "TDG (%)": tdg}).to_csv(index=False))
    gas_unit, air_unit = generator.choice(list(ATMOSPHERE), 2)
    name, excess = (("TGP", 0), ("Delta P", 100))[seed % 2]
    gas = (tdg - excess) / 100 * atmospheres * ATMOSPHERE[gas_unit]
    air = atmospheres * ATMOSPHERE[air_unit]
    named = load(
        pd.DataFrame({"Time": times, f"{name} ({gas_unit})": gas, f"BP ({air_unit})": air}).to_csv(index=False)
    )
    assert same_days(named, plain) and named.days_any_over(110) == plain.days_any_over(110)
    try:
        bare = load(pd.DataFrame({"Time": times, name: gas, "BP": air}).to_csv(index=False))
    except InputError:
        return
    assert same_days(bare, plain) or "names no unit" in load.account


def utc_twins(generator, zone):
    """The same record on the station's clock, and written in each way that a zone can be."""
    start = str(generator.choice(["2023-03-10", "2023-06-01", "2023-11-03"]))
    moments = pd.date_range(start, periods=120, freq="h", tz="UTC")
    tdg = generator.uniform(105, 125, 120).round(1)
    eastern, clock = moments.tz_convert("America/New_York"), "%Y-%m-%d %H:%M"
    layouts = [
        {"Time": moments.tz_convert(zone).strftime(clock)},
        {"Time": moments.strftime("%Y-%m-%dT%H:%M:%SZ")},
        {"Time": eastern.strftime(f"{clock}%z")},
        {"Time": eastern.strftime(clock), "tz": eastern.strftime("%Z")},
        {"Date Time, GMT-08:00": moments.tz_convert("Etc/GMT+8").strftime(clock)},
        {"Date": moments.strftime("%Y-%m-%d"), "Time (UTC)": moments.strftime("%H:%M")},
    ]
    return [pd.DataFrame({**layout, "TDG": tdg}).to_csv(index=False) for layout in layouts]


@pytest.mark.parametrize("seed", range(6))
def test_the_zone_never_changes_the_result_without_a_word(load, seed):
    zone = ("America/Los_Angeles", "America/Anchorage", "Europe/Oslo")[seed % 3]
    local, *others = utc_twins(np.random.default_rng(seed), zone)
    expected = load(local)
    for text in others:
        assert same_days(load(text, time_zone=zone), expected)
        load(text)
        assert "UTC" in read_back(load.project, "gas.record").text
    assert "midnight UTC" in load(others[0]).cautions[0]
    unmarked = others[0].replace("Z,", ",")
    assert same_days(load(unmarked, time_zone=zone, clock_zone="UTC"), expected)
    assert "no zone" in load(unmarked, time_zone=zone).cautions[0]


def test_zones_that_need_a_choice_or_none(load):
    mixed = "Time,TDG\n2024-05-01 07:00Z,110\n2024-05-01 01:00 PDT,111\n"
    with pytest.raises(InputError, match="UTC-7 and UTC"):
        load(mixed)
    assert load(mixed, time_zone="Pacific").hourly[0, :2].tolist() == [110, 111]
    daily = load("Date,TDG\n2024-05-01T00:00Z,110\n2024-05-02T00:00Z,111\n", time_zone="Pacific")
    assert str(daily.first_day) == "2024-05-01"
    with pytest.raises(InputError, match="not a time zone"):
        load(mixed, time_zone="Portland")


def test_dates_are_chosen_in_the_stations_time(load):
    times = pd.date_range("2024-05-01 07:00", periods=72, freq="h", tz="UTC")
    text = pd.DataFrame({"Time": times, "TDG": np.repeat([130, 112, 125], 24)}).to_csv(index=False)
    found = load(text, time_zone="Pacific", first_day="2024-05-02", last_day="2024-05-02")
    assert (found.readings, found.max_tdg) == (24, 112)
    assert "48 rows fall outside" in read_back(load.project, "gas.record").text
    with pytest.raises(InputError, match="runs from 2024-05-01"):
        load(text, first_day="2025-01-01")


def test_a_row_for_each_parameter(load):
    text = "monitoring_location_id,parameter_code,time,value,unit_of_measure\n" + "".join(
        f"{site},{code},2024-05-01 0{hour}:00Z,{value},{unit}\n"
        for site, barometer in (("A", 750), ("B", 700))
        for code, value, unit in (("00301", 140, "%"), ("00047", 840, "mm/Hg"), ("00025", barometer, "mm/Hg"))
        for hour in (1, 2)
    )
    with pytest.raises(InputError) as doubt:
        load(text)
    assert [remedy.value for remedy in doubt.value.remedies] == ["A", "B"]
    assert [load(text, station=site).max_tdg for site in "AB"] == [112, 120]
    with pytest.raises(InputError, match="no column was found for total dissolved gas"):
        load(text.replace("00047", "00010"))
    own = "Date,Variable,Result,Unit\n2024-05-01,TGP,104.16,kPa\n2024-05-01,Baro,93,kPa\n2024-05-01,Temp,9,C\n"
    assert load(own).max_tdg == approx(112)


def test_the_only_station_with_gas_needs_no_choice_and_flags_are_pointed_out(load):
    found = load("Date,Site,TDG,QC flag\n2024-05-01,A,,\n2024-05-01,B,111,ok\n2024-05-02,B,140,suspect\n")
    assert "Station: B." in found.notes and '"suspect"' in load.account


def test_the_command_line(tmp_path, capsys):
    (tmp_path / "f.csv").write_text(day("Delta P (mmHg)", "90").replace(":00,", ":00Z,"), encoding="utf-8")
    arguments = [
        "gas",
        str(tmp_path / "f.csv"),
        "--json",
        "--time-zone",
        "Pacific",
        "--first-day",
        "2024-05-14",
    ]
    with pytest.raises(InputError, match="--barometric-mmhg"):
        run_analysis(parse(arguments))
    run_analysis(parse([*arguments, "--barometric-mmhg", "750"]))
    result = json.loads(capsys.readouterr().out)
    record = [result["record"][key] for key in ("readings", "max_tdg", "first_day", "last_day")]
    assert record == [17, 112, "2024-05-14", "2024-05-14"] and "typed barometer" in " ".join(result["cautions"])


def test_a_known_sources_own_headers_still_name_its_columns(load):
    usgs = "agency_cd,site_no,datetime,7_00048,7_00048_cd\nUSGS,1,2024-05-01,111,A\nUSGS,1,2024-05-02,130,P\n"
    assert load(usgs, columns={"tdg": "7_00048"}, where={"7_00048_cd": "A"}).max_tdg == 111
    series = "ABC.%-Saturation-TDG.Inst.1Hour.0.REV [%]"
    assert load(day(series, "112"), columns={"tdg": series}).max_tdg == 112


def test_a_bare_tgp_is_never_taken_for_a_percentage_in_silence(load):
    assert "kPa" in load(day("TGP", "104.5")).cautions[0]
    with pytest.raises(Ambiguous):
        load("All pressures in kPa\n" + day("TGP", "104.5"))


def test_a_column_that_names_the_loggers_region(load):
    found = load(day("TDG,Time zone", "112,America/Denver"), time_zone="Pacific")
    assert (str(found.first_day), found.hourly[0, 23]) == ("2024-05-13", 112)


def marked(header, good, bad):
    """A day at 108%, but for two readings of 150%."""
    cells = (f"150,{bad}" if hour in (5, 6) else f"108,{good}" for hour in range(24))
    return f"Date Time,TDG (%),{header}\n" + "".join(
        f"2024-05-14 {hour:02d}:00,{own}\n" for hour, own in enumerate(cells)
    )


@pytest.mark.parametrize(
    "marks",
    [
        ("Flag", "Good", "Bad"),
        ("QA/QC", "", "REJECTED"),
        ("Valid?", "Y", "N"),
        ("Exclude", "", "x"),
        ("Comments", "sunny", "probe out of water"),
        ("TDG flag,Temp,Temp flag", "ok,11,bad", "bad,11,ok"),
        ("Flag,Temp,Flag", "ok,11,bad", "bad,11,ok"),
    ],
)
def test_readings_marked_bad_are_left_out_unless_kept(load, marks):
    record = load(marked(*marks))
    assert (record.readings, record.max_tdg) == (22, 108)
    assert "Left out 2 rows (7–8): marked" in load.account
    assert load(marked(*marks), answers={"flagged": "keep"}).max_tdg == 150


@pytest.mark.parametrize(
    "marks", [("Flag", "", "Suspect"), ("Status", "Pass", "Fail"), ("Quality", "ok", "bad")]
)
def test_a_mark_that_may_be_about_the_water_drops_nothing_unasked(load, marks):
    assert load(marked(*marks)).max_tdg == 150
    assert "are used like the rest" in load.account
    assert load(marked(*marks), answers={"flagged": "leave-out"}).max_tdg == 108


def test_a_raceway_marked_bad_stays_among_the_meter_readings(tmp_path):
    (file := tmp_path / "round.csv").write_text(
        "Site,TDG (%),QC\nRW 1,101,ok\nRW 2,131,Bad\nRW 3,140,invalid\n"
    )
    assert import_table(Project(), "gas.meter", file)[0].gas.meter.cells("tdg") == (101, 131)


def test_the_account_counts_the_codes_for_no_reading(load):
    assert load(marked("Site", "A", "A").replace("150", "-999")).readings == 22
    assert "-999 is read as a blank (2 cells)." in load.account
