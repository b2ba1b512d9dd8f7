"""Invented readings, in the layouts of loggers and of agencies' water quality downloads."""

import pytest

from core.tables.formats import bc_ems, hobo, in_situ, minidot, portal, ysi
from core.tables.source import split_text

SOURCES = (bc_ems, hobo, in_situ, minidot, portal, ysi)


def columns(source, text):
    grid = split_text("export.csv", text)
    assert [other for other in SOURCES if other.recognise(grid)] == [source]
    sheet = source.recognise(grid)
    accounted = {sheet.header_row, *sheet.row_numbers, *(n for rows in sheet.left_out.values() for n in rows)}
    assert accounted == {number for number, row in enumerate(grid.rows, 1) if any(row)}
    return dict(zip(sheet.headers, sheet.columns, strict=True))


def test_hoboware_loses_its_serial_numbers_and_its_error_code():
    found = columns(
        hobo,
        '"Plot Title: Intake"\n'
        '"#","Date Time, GMT-07:00","DO conc, mg/L (LGR S/N: 11, SEN S/N: 11)",'
        '"Temp, °F (LGR S/N: 11, SEN S/N: 11, LBL: Air)","Stopped (LGR S/N: 11)"\n'
        "1,06/14/22 01:00:00 PM,8.1,55.2,\n2,06/14/22 02:00:00 PM,-888.88,55.4,\n"
        "3,06/14/22 02:10:00 PM,,,Logged\n",
    )
    assert list(found) == ["#", "Date Time, GMT-07:00", "DO conc, mg/L", "Temp, °F Air", "Stopped"]
    assert found["DO conc, mg/L"] == ("8.1", "", "")


def test_hoboconnect_loses_its_channel_numbers():
    found = columns(
        hobo, "#,Date-Time (PDT),Ch: 1 - Temperature   (°C),End of File\n1,06/14/2022 13:00:00,9.5,\n"
    )
    assert found["Temperature (°C)"] == ("9.5",)


def test_minidot_days_pasted_together_are_stamped_in_utc():
    head = "7450-000001\nOS REV: 1.11\nTime (sec),  BV (Volts),  T (deg C),  DO (mg/l),  Q ()\n"
    found = columns(
        minidot, f"{head}1600000000,+3.4,+9.1,+10.2,+0.99\n{head}1600086400,+3.4,+9.2,+10.3,+0.99\n"
    )
    assert found["Date Time (UTC)"] == ("2020-09-13 12:26:40Z", "2020-09-14 12:26:40Z")
    assert found["Temperature (deg C)"] == ("+9.1", "+9.2")


def test_a_joined_minidot_file_is_read_in_its_local_time():
    found = columns(
        minidot,
        "MiniDOT Logger Concatenated Data File\nSensor: 7450-000001\n\n"
        "Unix Timestamp, UTC_Date_&_Time, Pacific Standard Time, Temperature, Dissolved Oxygen, Q\n"
        "(Second), (none), (none), (deg C), (mg/l), (none)\n"
        "1600000000, 2020-09-13 12:26:40, 2020-09-13 05:26:40, 9.1, 10.2, 0.99\n",
    )
    assert found == {
        "Date Time": ("2020-09-13 05:26:40",),
        "Temperature (deg C)": ("9.1",),
        "Dissolved Oxygen (mg/l)": ("10.2",),
        "Q": ("0.99",),
    }


def test_each_kor_block_is_read_under_its_own_header():
    start = "Date (MM/DD/YYYY),Time (HH:mm:ss),Time (Fract. Sec)"
    found = columns(
        ysi,
        "KorEXO MEASUREMENT DATA FILE EXPORT\n\n"
        f",,MEAN VALUE:,9,7\n{start},ODO mg/L,pH\n6/1/2022,10:00:00,0,9,7\n"
        f"\n,,SENSOR SERIAL NUMBER:,1A,2B,3C\n{start},pH,Temp °C,ODO mg/L\n6/2/2022,10:00:00,0,8,12,4\n",
    )
    assert found["Date (MM/DD/YYYY)"] == ("6/1/2022", "6/2/2022")
    assert (found["ODO mg/L"], found["pH"], found["Temp °C"]) == (("9", "4"), ("7", "8"), ("", "12"))


def test_vusitu_tells_the_air_from_the_water_and_notes_from_readings():
    found = columns(
        in_situ,
        '"Location Properties"\n"Location Name = Intake"\n\n'
        "Date Time,RDO Concentration (mg/L) (500001),Temperature (°C) (500002),"
        "Barometric Pressure (mbar) (500003),Temperature (°C) (500003),Marked\n"
        "2022-06-14 10:00:00,9.1,11,1001,27,\n2022-06-14 10:15:00,0.000(ERR),11,1001,28,\n\n"
        '"Log Notes"\n"2022-06-14 10:20:00","Stopped"\n',
    )
    assert found["RDO Concentration (mg/L)"] == ("9.1", "")
    assert (found["Temperature (°C)"], found["Air temperature (°C)"]) == (("11", "11"), ("27", "28"))


def test_win_situ_notes_are_not_its_readings():
    found = columns(
        in_situ,
        "Device Properties\nSite,Intake\nLog Notes:\nDate and Time,Note\n6/14/2022 9:00:00 AM,Started\n"
        "Log Data:\nRecord Count,1\nDate and Time,Seconds,Temperature (C),\n6/14/2022 10:00:00 AM,0,11.5,\n",
    )
    assert list(found.values()) == [("6/14/2022 10:00:00 AM",), ("0",), ("11.5",)]


def test_the_portals_second_limit_stands_in_for_a_missing_first():
    limits = ",".join(f"DetectionLimit_{part}{x}" for x in "AB" for part in ("Type", "Measure", "MeasureUnit"))
    found = columns(
        portal,
        f"Activity_StartDate,Result_Characteristic,Result_Measure,{limits}\n"
        "2022-06-14,Phenols,,Censoring Level,2,ug/L,MDL,1,ug/L\n2022-06-15,Phenols,,,,,MDL,0.001,mg/L\n",
    )
    assert found["DetectionLimit_MeasureA"] == ("2", "0.001")
    assert found["DetectionLimit_MeasureUnitA"] == ("ug/L", "mg/L")


def test_ems_times_and_grades_are_spelled_out():
    found = columns(
        bc_ems, "EMS_ID,COLLECTION_START,PARAMETER,RESULT,QA_INDEX_CODE\n01,20220614093000,pH,71,F\n"
    )
    assert found["COLLECTION_START"] == ("2022-06-14 09:30:00",)
    assert found["QA_INDEX_CODE"] == ("Failed validation",)


@pytest.mark.parametrize(
    "text",
    ["Date,Time,DO (mg/L)\n2022-06-14,09:00,9\n", "Date Time,Temp (C)\n2022-06-14 09:00,9\n", "a\n", "\n"],
)
def test_a_hand_made_sheet_is_no_known_source(text):
    assert not any(source.recognise(split_text("sheet.csv", text)) for source in SOURCES)


@pytest.mark.parametrize(
    ("created", "read", "header"),
    [
        ("3/9/2022", "4/9/2022", "Date"),  # month first, it was read a month after it was exported
        ("7/6/2022", "5/6/2022", "Date"),
        ("25/6/2022", "5/6/2022", "Date"),
        ("6/7/2022", "6/5/2022", "Date (MM/DD/YYYY)"),
        ("6/25/2022", "6/5/2022", "Date (MM/DD/YYYY)"),
        ("9/1/2022", "6/5/2022", "Date (MM/DD/YYYY)"),
    ],
)
def test_the_day_of_a_kor_export_can_belie_the_order_in_its_header(created, read, header):
    found = columns(
        ysi,
        f"KorEXO MEASUREMENT DATA FILE EXPORT\n\nFILE CREATED:,{created} 10:12:33 PM\n\n"
        f"Date (MM/DD/YYYY),Time (HH:mm:ss),Time (Fract. Sec),ODO mg/L\n{read},08:00:00,0,9\n",
    )
    assert found[header] == (read,)
