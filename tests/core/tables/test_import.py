import tempfile
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest
import xlwt

from core import InputError, Table
from core.base.fields import declaration_at, value_at
from core.base.progress import Cancelled, watched
from core.base.result_table import ResultTable
from core.heritability.inputs import DATA
from core.project import Project
from core.project.model import all_paths
from core.tables import source, writing, xlsx
from core.tables.guessing import guess_plan
from core.tables.importer import run_import
from core.tables.paste import clipboard_rows, needs_import, pasted
from core.tables.plan import Plan, missing_roles
from core.tables.sheet import find_table
from core.tables.writing import save_csv, save_template, save_workbook

CLEAN = "sire,dam,weight\n007,NA,1.5\n007,Bjørg,1200.25\n27.001,Zoë,\n27.001,Zoë,3\n"
EXPECTED = {
    "sire": ("007", "007", "27.001", "27.001"),
    "dam": ("NA", "Bjørg", "Zoë", "Zoë"),
    "value": (1.5, 1200.25, None, 3),
}


ORDINARY = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16, no bom": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "decimal commas": CLEAN.replace(",", ";").replace("1.5", "1,5").replace("1200.25", "1.200,25"),
    "thousands": CLEAN.replace("1200.25", '"1,200.25"'),
    "spaces and case": CLEAN.replace("sire,dam,weight", " SIRE , Dam ,Weight (g) ").replace(
        "Zoë,3", " ZOË , 3 "
    ),
    "synonyms": CLEAN.replace("sire,dam", "Father,Female ID"),
    "title": "Trial 4, spring\nKept by the wet lab\n\n" + CLEAN,
    "title with values": "Year,2011\nTrial,4,\n" + CLEAN,
    "accents as macOS stores them": CLEAN.replace("Zoë,3", "Zoe\u0308,3"),
    "comments": '# from "scale 2\n' + CLEAN.replace("1.5\n", "1.5\n# scale reset, twice\n"),
    "footer": CLEAN + "\nSource: wet lab, 2024\nTotal,,1204.75\n",
    "total": CLEAN + "Total,,1204.75\n",
    "header again": CLEAN.replace("1.5\n", "1.5\nsire,dam,weight\n"),
    "empty rows and columns": ",,,,\n" + "".join(f",{line},\n,,,,\n" for line in CLEAN.splitlines()),
    "units row": CLEAN.replace("weight\n", "weight\n,,(g)\n"),
    "spaced": CLEAN.replace("Zoë,\n", "Zoë,NA\n").replace(",", "   "),
    **{mark: CLEAN.replace("Zoë,\n", f"Zoë,{mark}\n") for mark in ("NA", "#N/A", "-999")},
}


@pytest.mark.parametrize("content", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_files_give_the_clean_result(read, content):
    assert read(content) == EXPECTED


def test_rows_left_out_are_accounted_for(read):
    read("Trial 4\n" + CLEAN + "Checked by the lab\n", where={"sire": "007"})
    assert read.account[:4] == [
        "Read 2 rows of fish.csv.",
        "Left out 1 row (1): above the table.",
        "Left out 1 row (7): below the table.",
        'Left out 2 rows (5–6): "sire" is not 007.',
    ]


def test_labels_that_look_alike_are_pointed_out(read):
    read("sire,weight\nBig Red,1\nBig Red.,2\n")
    assert '"Big Red" and "Big Red." look alike' in read.account[-1]


def test_workbooks(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this trial"])
    sheet = book.create_sheet("Fish")
    for row in (
        ["Trial 4"],
        [],
        ["sire", "dam", "weight"],
        [7, "NA", "1.5"],
        [None, "Bjørg", 1200.25],
        [27.001, "Zoë", "#N/A"],
        [27.001, "Zoë", 3],
    ):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    sheet.merge_cells("A4:A5")
    book.save(tmp_path / "fish.xlsx")
    assert read(tmp_path / "fish.xlsx", sheet="fish") == EXPECTED
    sheet["C7"] = "=1+2"
    book.save(tmp_path / "fish.xlsx")
    with pytest.raises(InputError, match="C7 has no saved result"):
        read(tmp_path / "fish.xlsx", sheet="Fish")


def test_excel_dates_and_percentages_in_both_formats(read, tmp_path):
    moment, new, old = datetime(2011, 3, 4, 5), openpyxl.Workbook(), xlwt.Workbook()
    old_sheet = old.add_sheet("Gas")
    for row, (values, formats) in enumerate(
        ((("Date", "TDG"), ("General",) * 2), ((moment, 1.155), ("dd/mm/yyyy hh:mm", "0.0%")))
    ):
        for column, (value, form) in enumerate(zip(values, formats, strict=True)):
            new.active.cell(row + 1, column + 1, value).number_format = form
            old_sheet.write(row, column, value, xlwt.easyxf(num_format_str=form))
    for book, name in ((new, "gas.xlsx"), (old, "gas.xls")):
        book.save(tmp_path / name)
        assert read(tmp_path / name, "gas.record") == {"time": ("2011-03-04 05:00",), "tdg": (115.5,)}


def test_monitoring_layouts(read):
    usgs = (
        "# DD parameter\n#    07   00048     Total partial pressure of dissolved gases, "
        "percent\nagency_cd\tsite_no\tdatetime\t07_00048\t07_00048_cd\n5s\t15s\t20d\t14n\t10s\n"
        "USGS\t0123\t2014-03-07 00:15\t111\tP\n"
    )
    assert read(usgs, "gas.record") == {"time": ("2014-03-07 00:15",), "tdg": (111,), "station": ("0123",)}
    daily = (
        "year,mm-dd,parameter,value\n2019,2-28,gaspct,104\n2019,2-29,gaspct,NA\n2019,3-1,gaspct,105\n"
        "2019,3-1,tempc,4\n\nNotes:\nMade up\n"
    )
    assert read(daily, "gas.record") == {"time": ("2019-02-28", "2019-03-01"), "tdg": (104, 105)}
    hourly = "".join(f"XYZ,2026-05-13,{hour}00,,13.1,743,830,{110 + hour / 10}\n" for hour in range(1, 25))
    times = read(hourly, "gas.record")["time"]
    assert (times[0], times[-1]) == ("2026-05-13", "2026-05-13 23:00")
    both = (
        "Date,Hour,Dissolved Gas (mmHg),Dissolved Gas Percent (%)\n2026-05-13,2300,830,111\n"
        "2026-05-13,2400,829,110\n"
    )
    assert read(both, "gas.record") == {"time": ("2026-05-13 22:00", "2026-05-13 23:00"), "tdg": (111, 110)}
    assert read("Date,Time,TDG\n5/13/2026,2:30 PM,111\n", "gas.record")["time"] == ("2026-05-13 14:30",)


@pytest.mark.parametrize(
    ("text", "role", "values"),
    [
        (
            "Family,Rep,S_D3,S_D4,S_D5\n27.001,1,86.5,70,1\n27.002,1,90,50,0.5\n",
            "surviving_share",
            (0.865, 0.7, 0.01, 0.9, 0.5, 0.005),
        ),
        ("Stock,3,4,5\nAlder,0,2,7\nBirch,1,1,9\n", "cumulative_dead", (0, 2, 7, 1, 1, 9)),
        ("Stock,Day 3,Day 4,Day 5\nAlder,4,2,7\nBirch,1,0,3\n", "new_dead", (4, 2, 7, 1, 0, 3)),
    ],
)
def test_wide_mortality_sheets(read, text, role, values):
    table = read(text, "bioassay.data")
    assert (table["time"], table[role]) == ((3, 4, 5) * 2, values)


def test_recruits_add_up_over_ages_and_incomplete_broods_stay_blank(read):
    table = read(
        "year,spawners,recruits_age3,recruits_age4,recruits_age9\n2000,10,5,20,NA\n2001,12,7,NA,NA\n",
        "life_cycle.broods",
    )
    assert table["recruits"] == (25, None)


def test_a_header_gives_the_unit(read):
    table = read("BP (kPa),Delta P (mmHg),Temp (°F)\n101.325,76,50\n", "gas.meter")
    assert [cells[0] for cells in table.values()] == pytest.approx([760, 76, 10])


def test_dead_is_a_fate_alone_and_a_count_beside_a_total(read):
    assert read("stock,hours,dead\nA,20,1\nA,48,0\n", "bioassay.data")["event"] == (True, False)
    assert "dead" in read("stock,fish,hours,dead\nA,30,20,1\nA,30,48,0\n", "bioassay.data")


def test_a_passing_word_does_not_become_the_trait(read):
    assert list(read("male,female,hatch,mean_egg_weight\n1,1,0,0.0014\n2,1,1,0.0014\n")) == [
        "sire",
        "dam",
        "survived",
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1200.25", "12OO"), r'fish.csv, row 3, column "weight": "12OO"'),
        (CLEAN.replace("1.5", "#DIV/0!").replace("007", "Big"), 'row 2, column "weight": "#DIV/0!"'),
        ("sire,weight\nA1,about 3\nB2,4\nC3,5\n", 'row 2, column "weight"'),
        ("sire,weight\nA,NA\nB,\n", "holds no values"),
        (CLEAN.replace("1.5", "1,5"), "row 2.*more cells"),
        (CLEAN + "9,Ann,heavy\n", 'row 6.*"heavy"'),
        (CLEAN.replace("NA", '"NA'), "row 2.*quotation mark"),
        ("", "holds no table"),
        ("sire,weight\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a table"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        ("a,b\n1,2\n", 'no column was found for "Sire"'),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_needed_cell_must_be_filled(read):
    with pytest.raises(InputError, match=r'row 2, column "time".*empty'):
        read("time,tdg\n,110\n2024-05-01,111\n", "gas.record")


def test_limits(read, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        read("sire,weight\n" + "a,1\n" * 1_002_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", bytes(3_000_000))
    monkeypatch.setattr(xlsx, "MAX_UNPACKED_MB", 2)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        read(tmp_path / "big.xlsx")
    monkeypatch.setattr(source, "MAX_FILE_MB", 1)
    with pytest.raises(InputError, match="limit is 1 MB"):
        read(bytes(2_000_000))


def test_a_long_import_reports_progress_and_can_be_cancelled(read):
    seen = []

    def watcher(done):
        seen.append(done)
        if len(seen) == 3:
            raise Cancelled

    with watched(watcher), pytest.raises(Cancelled):
        read("sire,weight\n" + "a,1\n" * 20_000)
    assert seen == pytest.approx([0.1, 0.2, 0.3], abs=0.01)


def test_bad_cells_can_be_kept_or_left_out_and_blank_labels_filled():
    sheet = find_table(source.text_source("x", "sire,weight\nA,1\n,oops\nB,3\n,4\n").grid())
    roles = {0: "sire", 1: "value"}
    assert run_import(sheet, DATA, Plan(roles, fill_down=True), {}).table.cells("value") == (1, "oops", 3, 4)
    skipped = run_import(sheet, DATA, Plan(roles, fill_down=True, skip_bad_rows=True), {})
    assert (skipped.table.cells("sire"), skipped.left_out) == (("A", "B", "B"), {"a bad cell": [3]})


@pytest.mark.parametrize("path", [path for path in all_paths() if isinstance(value_at(Project(), path), Table)])
def test_every_template_is_recognised_when_it_comes_back(tmp_path, path):
    spec = declaration_at(Project(), path)
    save_template(spec, {}, tmp_path / "template.xlsx")
    book = source.open_source(tmp_path / "template.xlsx")
    for name, roles in zip(book.sheets, (spec.layouts or {"": spec.roles}).values(), strict=False):
        row = [
            {"label": "A", "choice": "A", "time": "2024-05-01"}.get(spec.column(role).kind, "1")
            for role in roles
        ]
        plan = guess_plan(find_table(source.Grid("x", [*book.grid(name).rows, row, row])), spec)
        assert [plan.roles.get(index) for index in range(len(row))] == list(roles)
        assert not missing_roles(spec, plan)


def test_pasting(example):
    roles, block = ("sire", "dam", "tank", "mean"), clipboard_rows("S1\tD1\tA\t2,5\r\nS2\tD2\tA\t3\r\n")
    assert not needs_import(block, DATA, roles)
    assert needs_import([["Male", "Mother", "Vat", "Hours"], *block], DATA, roles)
    grown = pasted(example.heritability.data, DATA, block, first_row=239, roles=roles, shown={}, answers={})
    assert (len(grown), grown.cells("mean")[-2:]) == (241, (2.5, 3))
    replaced = pasted(example.heritability.data, DATA, block, first_row=0, roles=roles, shown={}, answers={})
    assert (len(replaced), replaced.origin) == (2, "user")


def test_a_pasted_block_is_checked_for_totals_and_implied_labels():
    block = clipboard_rows("A\t98.2\n\t104.1\nB\t88.2\n\t94.1\nMean\t96.15\n")

    def paste(answers):
        return pasted(Table(), DATA, block, first_row=0, roles=("sire", "value"), shown={}, answers=answers)

    with pytest.raises(InputError, match=r'row 5: "Mean, 96\.15"'):
        paste({})
    with pytest.raises(InputError, match="first row of each group"):
        paste({"totals": "leave-out"})
    assert paste({"totals": "leave-out", "blank-labels": "repeat"}).cells("sire") == ("A", "A", "B", "B")


def test_text_stays_text_in_spreadsheets(tmp_path):
    names = ["=1+1", "+x", "-5", "@z"]
    table = ResultTable.of("T", {"=Name": names, "Value": [-1.5, 2.0, float("nan"), 1e-9]})
    save_csv(table, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines() == [
        "'=Name,Value",
        "'=1+1,-1.5",
        "'+x,2.0",
        "'-5,",
        "'@z,1e-09",
    ]
    save_workbook([("T", table)], tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(name, "s") for name in ("=Name", *names)]
    assert [cell.value for cell in sheet["B"][1:]] == [-1.5, 2, None, 1e-9]


def test_characters_that_xml_forbids_do_not_spoil_a_file(tmp_path):
    table = ResultTable.of("T", {"Name": ["a\ud800b\uffffc"]})
    save_csv(table, tmp_path / "t.csv")
    save_workbook([("T\ufffe", table)], tmp_path / "t.xlsx")
    assert openpyxl.load_workbook(tmp_path / "t.xlsx")["T"]["A2"].value == "a b c"


def test_a_label_that_looks_like_an_error_stays_text_in_a_workbook(tmp_path):
    names = ["#N/A", "#REF!", "#3 pond", "Big Creek"]
    save_workbook([("T", ResultTable.of("T", {"Name": names}))], tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(name, "s") for name in names]


@pytest.mark.parametrize("held", [0, 100])
def test_a_workbook_keeps_the_kind_of_each_cell(tmp_path, monkeypatch, held):
    monkeypatch.setattr(writing, "_MOST_CELLS_HELD", held)
    texts = ["{=A1}", "http://example.org", "<r>x</r>", " 007 ", "1e3"]
    others = [True, 7, datetime(2024, 5, 6, 7, 8), None, np.float32(0.5)]
    table = ResultTable.of("T", {"Text": texts, "": others, "Share": np.array([np.inf, np.nan, 0, -1, 1e-300])})
    save_workbook([("🐟" * 20 + "A", table), ("a", table)], tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["A", "a 2"]
    assert list(book["A"].iter_cols(values_only=True)) == [
        ("Text", *texts),
        (None, *others),
        ("Share", None, None, 0, -1, 1e-300),
    ]
    assert {(cell.data_type, cell.hyperlink) for cell in book["A"]["A"]} == {("s", None)}


@pytest.mark.parametrize("held", [0, 10_000])
def test_a_cancelled_workbook_leaves_no_file(tmp_path, monkeypatch, held):
    monkeypatch.setattr(writing, "_MOST_CELLS_HELD", held)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    calls = iter(range(4))

    def cancel_soon(_):
        if next(calls, None) is None:
            raise Cancelled

    with pytest.raises(Cancelled), watched(cancel_soon):
        save_workbook([("T", ResultTable.of("T", {"Fish": range(1_200)}))] * 3, tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())
