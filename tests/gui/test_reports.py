"""Exports of a whole study, from the window and the command line."""

import os
import shutil
import subprocess
import threading
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from msgspec.structs import replace
from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPageSize
from PySide6.QtWidgets import QProgressDialog

import main
from core import InputError, Table
from core.base.progress import Cancelled, watched
from core.base.result_table import ResultTable
from core.project import edited, load_example, save_project
from core.project.defaults import new_study
from core.project.editing import with_import
from core.project.presentation import Report
from core.project.scenarios import add_scenario
from core.report.blocks import Heading, Paragraph
from core.report.contents import report_contents
from core.report.exhibits import Exhibits
from core.report.study import compute_study
from core.report.word import save_word
from core.report.workbook import save_study_workbook
from gui.export import actions
from gui.export.command import write_reports
from gui.export.figures import figure_paths, save_all_figures
from gui.export.pdf import save_pdf
from gui.export.report import save_report
from gui.self_test import self_test

CHECKED, UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def own_study(start=None, stocks=("Qualicum", "Chilliwack", "Inch Creek"), place="Raceway 3"):
    """One trial and one raceway check."""
    fish = [
        (stock, f"{number}-{tank}", 2 + (7 * one + tank) % (9 + 3 * number))
        for number, stock in enumerate(stocks)
        for tank in range(3)
        for one in range(20)
    ]
    stock, tank, day = zip(*fish, strict=True)
    trial = Table.of(
        group=stock, tank=tank, time=[min(one, 10) for one in day], event=[one <= 10 for one in day]
    )
    reading = Table.of(name=[place], kind=["raceway"], tdg=[105.1], depth_ft=[2.5], time=["2024-05-31"])
    return with_import(with_import(start or new_study(), "bioassay.data", trial), "gas.meter", reading)


def word_text(path):
    document = docx.Document(path)
    return "\n".join(paragraph.text for paragraph in document.element.body.xpath(".//w:p"))


def pdf_text(path):
    return "".join("".join(page.extract_text().split()) for page in PdfReader(path).pages)


def only_gas(user):
    def choose(dialog):
        for key, item in dialog.pages.items():
            item.setCheckState(0, CHECKED if key == "gas.pool" else UNCHECKED)
        user.click(dialog.export_button)

    return choose


def open_study(user, project, folder):
    save_project(project, folder / "mine.smoltline")
    user.then(folder / "mine.smoltline")
    user.keys("Ctrl+O")
    user.settle()


def test_a_word_report_has_real_headings_tables_captions_and_page_numbers(qapp, tmp_path):
    save_report(compute_study(own_study()), tmp_path / "report.docx")
    document = docx.Document(tmp_path / "report.docx")
    styled = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    assert styled[0] == ("Title", "Smoltline report") and ("Heading 1", "Stock bioassay") in styled
    captions = [styled[index + 1] for index, (style, _) in enumerate(styled) if style == "Figure"]
    assert len(captions) == len(document.inline_shapes) >= 3
    assert all(
        style == "Caption" and text.startswith(f"Figure {n}. ") for n, (style, text) in enumerate(captions, 1)
    )
    assert all(len(text) > 30 for text in document.element.xpath("//wp:docPr/@descr"))
    assert len(document.element.xpath("//wp:docPr/@descr")) == len(captions)
    assert len(document.element.xpath("//w:tbl/w:tr[1]/w:trPr/w:tblHeader")) == len(document.tables) > 1
    fields = document.sections[0].footer.paragraphs[0]._p.xpath(".//w:instrText/text()")
    assert [field.strip() for field in fields] == ["PAGE", "NUMPAGES"]
    assert document.core_properties.author == ""


def test_word_and_pdf_say_the_same(qapp, tmp_path):
    study = compute_study(own_study())
    for name in ("report.docx", "report.pdf"):
        save_report(study, tmp_path / name)
    in_word, in_pdf = word_text(tmp_path / "report.docx"), pdf_text(tmp_path / "report.pdf")
    for block in report_contents(study):
        text = block.text if isinstance(block, Heading | Paragraph) else block.caption
        assert text in in_word and "".join(text.split()) in in_pdf
    assert len(PdfReader(tmp_path / "report.pdf").pages) <= 5 and "example" not in in_word


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_trial_and_a_raceway_check_take_at_most_five_word_pages(qapp, tmp_path):
    save_report(study := compute_study(own_study()), tmp_path / "report.docx")
    assert len(study.chapters) == 2 and not study.failed
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "report.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    pages = PdfReader(tmp_path / "report.pdf").pages
    assert len(pages) <= 5 and f"Page 2 of {len(pages)}" in pages[1].extract_text()


def test_a_sheet_to_write_on_is_printed_whole_with_its_header_on_each_page(qapp, tmp_path):
    sheet = ResultTable(
        "Sheet", ("Female", "Eggs taken"), ([f"F{n}x" for n in range(90)], [""] * 90), to_fill_in=True
    )
    blocks = Exhibits(compact=False).table(sheet)
    save_pdf(blocks, tmp_path / "sheet.pdf", title="", paper=QPageSize(QPageSize.PageSizeId.A4))
    pages = ["".join(page.extract_text().split()) for page in PdfReader(tmp_path / "sheet.pdf").pages]
    assert len(pages) > 2 and all("Eggstaken" in page for page in pages)
    assert all("".join(pages).count(name) == 1 for name in sheet.columns[0])
    save_word(blocks, tmp_path / "sheet.docx", title="", paper_mm=(210, 297), png_of=None)
    (table,) = docx.Document(tmp_path / "sheet.docx").tables
    assert (table.style.name, len(table.rows), len(table.columns)) == ("Ruled Table", 91, 2)


def test_users_text_stays_text_and_cannot_corrupt_a_file(qapp, tmp_path):
    odd = "<b>A&B</b>\ufffe\x01\x0b{PAGE}"
    project = own_study(stocks=(odd, "=1+1", "Åre"), place=odd)
    study = compute_study(replace(project, report=Report(title=odd * 20, notes=f"{odd}\n" + "x" * 20_000)))
    for name in ("report.docx", "report.pdf"):
        save_report(study, tmp_path / name)
    assert "<b>A&B</b>   {PAGE}" in word_text(tmp_path / "report.docx")
    assert "<b>A&B</b>{PAGE}" in pdf_text(tmp_path / "report.pdf")
    save_study_workbook(study, tmp_path / "study.xlsx")
    assert openpyxl.load_workbook(tmp_path / "study.xlsx")["Findings"]["D2"].value.startswith("<b>A&B</b>")
    save_all_figures(study, paths := figure_paths(study, tmp_path, ".svg"))
    assert any(
        "<b>A&B</b>" in "".join(root.itertext()) for root in [ElementTree.parse(p).getroot() for p in paths]
    )


def test_the_window_ticks_own_pages_and_writes_what_the_command_does(user, tmp_path):
    open_study(user, own_study(load_example()), tmp_path)

    def look(dialog):
        states = {item.text(1): item.checkState(0) for item in dialog.pages.values()}
        assert states == {"Your values": CHECKED, "An example": UNCHECKED} and not dialog.title.text()
        user.click(dialog.export_button)

    user.then(look, tmp_path / "window")
    user.keys("Ctrl+R")
    command = ["report", str(tmp_path / "mine.smoltline"), "--own", "--out", str(tmp_path / "command.docx")]
    assert main._run(command) == 0
    said = word_text(tmp_path / "window.docx")
    assert said == word_text(tmp_path / "command.docx") and "Raceway 3" in said and "Chilko" not in said

    def change(dialog):
        dialog.pages["life_cycle.returns"].setCheckState(0, CHECKED)
        user.choose(dialog.form, dialog.form.itemText(1))
        user.choose(dialog.file, "PDF")
        user.click(dialog.export_button)

    user.then(change, tmp_path / "long")
    user.keys("Ctrl+R")
    assert all(text in pdf_text(tmp_path / "long.pdf") for text in ("Findings", "Chilko", "notyourdata"))
    assert user.document.project.report.ticked == ("life_cycle.returns",)
    user.menu("Edit", "Undo")
    assert user.document.project.report.ticked == ()


def test_an_empty_study_is_told_that_there_is_nothing_to_report(user, tmp_path):
    open_study(user, new_study(), tmp_path)
    user.then("OK")
    user.keys("Ctrl+R")
    assert "nothing to report" in user.said[-1]


def test_compare_takes_own_pages_until_others_are_ticked(user, tmp_path):
    project = edited(add_scenario(load_example(), "Spill"), {"gas.pool.tdg": 131.0}, "Spill")
    open_study(user, project, tmp_path)
    user.click(user.window.scenarios.compare_button)
    comparison = user.window.scenarios.comparison

    def labels():
        user.bot.waitUntil(lambda: not comparison.job.busy)
        return " ".join(comparison.outcomes.results.table.columns[0])

    def swap(dialog):
        dialog.pages["gas.pool"].setCheckState(0, UNCHECKED)
        dialog.pages["life_cycle.pollution"].setCheckState(0, CHECKED)
        user.click(dialog.export_button)

    assert labels() == "Gas: survival for the pool (%)" and "an invented pool" in comparison.note.text()
    user.then(swap)
    user.click(comparison.pages_button)
    assert "Life cycle" in labels() and "pool" not in labels() and "Chilko" in comparison.note.text()


def test_the_workbook_and_all_figures(user, tmp_path):
    open_study(user, load_example(), tmp_path)
    (folder := tmp_path / "figures").mkdir()
    user.then(only_gas(user), tmp_path / "study", only_gas(user), "SVG", folder)
    user.menu("File", "Export Workbook")
    user.menu("File", "Export All Figures")
    assert "1 Gas Settings" in openpyxl.load_workbook(tmp_path / "study.xlsx").sheetnames
    assert sorted(path.name for path in folder.iterdir())[:2] == [
        "01 Gas exposure - Pool - Survival.svg",
        "02 Gas exposure - Pool - Rate.svg",
    ]


def test_pages_that_a_trial_cannot_fill_are_not_listed(newcomer, tmp_path):
    (tmp_path / "tanks.csv").write_text("Stock,Tank,Fish,Dead\nA,1,20,3\nA,2,20,5\nB,3,20,8\nB,4,20,9\n")
    newcomer.then(newcomer.accept_import)
    newcomer.drop(tmp_path / "tanks.csv")
    listed = []
    newcomer.then(lambda dialog: (listed.extend(dialog.pages), dialog.reject()))
    newcomer.keys("Ctrl+R")
    assert "bioassay.stocks" in listed and not {"bioassay.dose", "bioassay.curves"} & set(listed)


def test_a_cancelled_report_leaves_no_file(user, tmp_path):
    open_study(user, load_example(), tmp_path)
    timer = QTimer(interval=1)
    timer.timeout.connect(lambda: [dialog.close() for dialog in user.window.findChildren(QProgressDialog)])
    user.then(lambda dialog: (user.click(dialog.export_button), timer.start()), tmp_path / "report")
    user.keys("Ctrl+R")
    timer.stop()
    assert "cancelled" in user.window.statusBar().currentMessage() and not list(tmp_path.glob("*report*"))


@pytest.mark.parametrize("name", ["report.docx", "report.pdf", "study.xlsx", "figures"])
def test_cancelling_at_the_last_moment_leaves_the_folder_as_it_was(qapp, tmp_path, name):
    study = compute_study(edited(new_study(), {"gas.pool.tdg": 121.0}))

    def export(folder):
        folder.mkdir()
        if name == "figures":
            save_all_figures(study, figure_paths(study, folder, ".svg"))
        else:
            (save_study_workbook if name.endswith("xlsx") else save_report)(study, folder / name)

    chances = []
    with watched(chances.append):
        export(tmp_path / "whole")

    def cancel_at_the_last(_):
        chances.pop()
        if not chances:
            raise Cancelled

    with pytest.raises(Cancelled), watched(cancel_at_the_last):
        export(tmp_path / "cancelled")
    assert list((tmp_path / "whole").iterdir()) and not list((tmp_path / "cancelled").iterdir())


def test_a_workbook_that_is_finished_just_as_it_is_cancelled_is_not_kept(user, tmp_path, monkeypatch):
    open_study(user, load_example(), tmp_path)
    written = []
    monkeypatch.setattr(actions, "save_study_workbook", lambda _, path: finish_late(path))

    def finish_late(path):
        written.append(path.write_bytes(b"whole"))
        assert cancelled.wait(10)

    def cancel():
        if written:
            user.window.findChild(QProgressDialog).close()
            cancelled.set()

    cancelled, timer = threading.Event(), QTimer(interval=5)
    timer.timeout.connect(cancel)
    timer.start()
    user.then(only_gas(user), tmp_path / "study")
    user.menu("File", "Export Workbook")
    timer.stop()
    assert written and not list(tmp_path.glob("*study*"))


@pytest.mark.parametrize(("command", "files"), [("Export Report", 1), ("Export All Figures", 2)])
def test_word_reports_and_figures_are_written_off_the_gui_thread(user, tmp_path, monkeypatch, command, files):
    open_study(user, load_example(), tmp_path)
    (folder := tmp_path / "out").mkdir()
    threads, sync = set(), os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: (threads.add(threading.current_thread()), sync(file)))
    user.then(only_gas(user), *([folder / "report"] if command == "Export Report" else ["PNG", folder]))
    user.menu("File", command)
    assert threads and threading.main_thread() not in threads
    assert sum(path.stat().st_size > 10_000 for path in folder.iterdir()) >= files


@pytest.mark.parametrize("name", ["report.pdf", "report.docx"])
def test_a_failed_report_leaves_the_old_one(qapp, tmp_path, monkeypatch, name):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / name).write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        save_report(compute_study(own_study()), path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_the_commands_plain_report_is_the_full_form_with_every_analysis(qapp, tmp_path):
    assert write_reports(None, [str(tmp_path / "all.pdf"), str(tmp_path / "all.xlsx")]) == 0
    text = pdf_text(tmp_path / "all.pdf")
    for words in (
        "The heritability of",
        "Stocks differ",
        "spawners return",
        "An escapement of",
        "fish and wildlife index averages",
        "through the pool",
        "Findings",
        "Methods",
        "Brox, G. H. 1976",
        "Smoltline 1.",
        "Egg capacity",
        "This is an example, not your data",
    ):
        assert words.replace(" ", "") in text


def test_own_refuses_a_project_with_nothing_of_the_users(tmp_path):
    with pytest.raises(InputError, match="no ticked page with your own data"):
        write_reports(None, [str(tmp_path / "report.docx")], own=True)
    assert not list(tmp_path.iterdir())


def test_the_self_test_passes(open_window, capsys):
    assert self_test() == 0, capsys.readouterr().out


def test_a_report_of_nothing_but_an_open_question_is_not_written(newcomer, tmp_path):
    rows = [f"S{sire},D{dam},40,{5 + 3 * sire + dam * dam}" for sire in range(3) for dam in range(3)]
    (tmp_path / "families.csv").write_text("\n".join(["Sire,Dam,Fish,Dead", *rows]))
    newcomer.then(newcomer.accept_import)
    newcomer.drop(tmp_path / "families.csv")

    def stopped(dialog):
        assert dialog.pages["heritability.estimate"].text(1) == "No result yet"
        assert "appears under several sires" in dialog.problem.text()
        assert not dialog.export_button.isEnabled()
        dialog.reject()

    def ready(dialog):
        assert dialog.problem.isHidden() and dialog.export_button.isEnabled()
        dialog.reject()

    newcomer.then(stopped)
    newcomer.keys("Ctrl+R")
    newcomer.settle()
    newcomer.press("The same females")
    newcomer.then(ready)
    newcomer.keys("Ctrl+R")
