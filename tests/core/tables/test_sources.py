import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlwt

from core import InputError
from core.tables import grid
from core.tables.paste import clipboard_rows
from core.tables.source import open_source, text_source


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: change(archive.read(name)) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def saved(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("days", "number_format", "text"),
    [
        (1, "h:mm", "24:00"),
        (1, "[h]:mm", "24:00"),
        (40.3 / 24, "[h]:mm", "40:18"),
        (40.3 / 24, "hh:mm", "40:18"),
        (70.5, "h:mm", "1692:00"),
        (1.5 + 20 / 86_400, "[h]:mm:ss", "36:00:20"),
        (0.4375, "h:mm AM/PM", "10:30"),
        (45_413.5, "h:mm", "2024-05-01 12:00:00"),
    ],
)
def test_durations_and_the_end_of_a_day(tmp_path, days, number_format, text):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.active.cell(1, 1, days).number_format = number_format
    old.add_sheet("A").write(0, 0, days, xlwt.easyxf(num_format_str=number_format))
    for book, name in ((new, "a.xlsx"), (old, "a.xls")):
        book.save(tmp_path / name)
        assert open_source(tmp_path / name).grid().rows == [[text]]


def test_what_is_hidden_is_known_in_both_formats(tmp_path):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.active.title, new.active.sheet_state = "Old", "hidden"
    old.add_sheet("Old").visibility = 1
    new_sheet, old_sheet = new.create_sheet("Now"), old.add_sheet("Now")
    for row, cells in enumerate([("a", "b"), (1, 2), (3, 4)]):
        new_sheet.append(cells)
        for column, cell in enumerate(cells):
            old_sheet.write(row, column, cell)
    new_sheet.row_dimensions[3].hidden = new_sheet.column_dimensions["B"].hidden = True
    old_sheet.row(2).hidden = old_sheet.col(1).hidden = True
    for book, name in ((new, "a.xlsx"), (old, "a.xls")):
        book.save(tmp_path / name)
        source = open_source(tmp_path / name)
        assert (source.sheets, source.hidden, source.grid().hidden_rows) == (("Now", "Old"), {"Old"}, {3})
        assert '"b"' in source.grid().notes[0]


def test_strict_open_xml(tmp_path):
    def strict(xml):
        for part in (b"spreadsheetml", b"officeDocument"):
            xml = xml.replace(b"schemas.openxmlformats.org/%s/2006" % part, b"purl.oclc.org/ooxml/%s" % part)
        return xml

    file = rewritten(saved(tmp_path / "a.xlsx", [["Date", "TDG"], [datetime(2024, 5, 1), 112.5]]), strict)
    assert open_source(file).grid().rows == [["Date", "TDG"], ["2024-05-01", "112.5"]]


def test_a_formula_whose_zero_is_only_a_placeholder_is_uncalculated(tmp_path):
    def with_result(result, *, on_load):
        def change(xml):
            xml = xml.replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            return xml.replace(b"<v />", b"<v>%d</v>" % result).replace(b'OnLoad="1"', b'OnLoad="%d"' % on_load)

        return open_source(rewritten(saved(tmp_path / "a.xlsx", [["=1+2"]]), change))

    assert with_result(0, on_load=True).grid().uncalculated == "A1"
    assert not with_result(0, on_load=False).grid().uncalculated
    assert with_result(3, on_load=True).grid().rows == [["3"]]
    assert with_result(0, on_load=False).grid().rows == [["0"]]


def test_a_web_page_saved_as_xls(tmp_path):
    (tmp_path / "a.xls").write_text(
        "<html><style>td {}</style><TABLE><tr><th colspan=2>Fish<th>Mass<br>(g)"
        "<tr><td rowspan='2'>A &amp; B</td><td>1</td><td><b>2.5</b>&nbsp;</td></tr>"
        "<tr><td>2</td><td>3</td></tr></TABLE>"
    )
    rows = open_source(tmp_path / "a.xls").grid().rows
    assert rows == [["Fish", "", "Mass (g)"], ["A & B", "1", "2.5"], ["A & B", "2", "3"]]
    (tmp_path / "a.xls").write_text("<!DOCTYPE html><p>Please log in</p>")
    with pytest.raises(InputError, match="web page"):
        open_source(tmp_path / "a.xls")


def test_quotation_marks_that_belong_to_a_name():
    pasted = '"Big" Creek\t1\n"two\nlines"\t2\n6" pipe\t3\n"Open\t4\n'
    assert [row[0] for row in clipboard_rows(pasted)] == ['"Big" Creek', "two\nlines", '6" pipe', '"Open']
    rows = text_source("x", 'a,b\n"Big" Creek,1\n"x, ""y""",2\n').grid().rows
    assert rows[1:] == [['"Big" Creek', "1"], ['x, "y"', "2"]]


def test_size_is_measured_before_cells_are_split(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 50_000)
    assert len(text_source("x", f'"{"a," * 30}",1\n' * 20_000, delimiter=",").grid().rows) == 20_000
    monkeypatch.setattr("csv.reader", None)
    monkeypatch.setattr("openpyxl.load_workbook", None)
    with pytest.raises(InputError, match="more than 50,000 cells"):
        text_source("x", f"{'a,' * 30}1\n" * 20_000)
    for row, column, message in ((1_000_002, 1, "1,000,000 rows"), (2, 1_001, "1,000 columns")):
        book = openpyxl.Workbook()
        book.active.cell(row, column, 1)
        book.save(tmp_path / "a.xlsx")
        with pytest.raises(InputError, match=message):
            open_source(tmp_path / "a.xlsx").grid()


def test_a_preamble_with_spaces_does_not_choose_the_separator():
    preamble = "Location Properties\nLocation Name = Intake\nLog Name = Spring\n\n"
    table = "Date Time,RDO (mg/L)\n2022-06-14 10:00:00,9.1\n2022-06-14 10:15:00,9.2\n"
    assert text_source("x", preamble + table).grid().delimiter == ","
    assert text_source("x", "sire mass\nA 1,5\nB 2,5\n").grid().delimiter == " "


@pytest.mark.parametrize("text", ['{"name": "flow", "value": [1, 2]}', '[\n {\n  "date": "2024-05-01"\n }\n]'])
def test_a_download_in_json_is_named_as_such(tmp_path, text):
    (tmp_path / "download.txt").write_text(text)
    with pytest.raises(InputError, match="is JSON, which is not a table"):
        open_source(tmp_path / "download.txt")
