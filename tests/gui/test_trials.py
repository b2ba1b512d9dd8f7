import datetime

import openpyxl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from gui.widgets.action_section import ActionSection

START = datetime.date(2025, 9, 1)


def daily_sheet(file):
    book = openpyxl.Workbook()
    book.active.append(["Stocked", 20, 20, 20, 20])
    book.active.append(["Date", "Cedar 1", "Cedar 2", "Nass 1", "Nass 2"])
    for day, deaths in enumerate([(0, 0, 0, 0), (1, 0, 2, 3), (0, 2, 4, 0), (0, 0, 1, 5), (2, 0, 2, 0)]):
        book.active.append([START + datetime.timedelta(day), *(count or None for count in deaths)])
    book.save(file)
    return file


def setting(dialog, name):
    grid = dialog.reading.grid
    return grid, grid.model().index(
        [row.path.rpartition(".")[2] for row in grid.parameters.rows].index(name), 0
    )


def test_a_daily_sheet_goes_from_a_drop_to_a_figure(user, tmp_path):
    def check(dialog):
        user.wait_for_import(dialog)
        assert (dialog.path, dialog.row_kind.currentText()) == (
            "bioassay.data",
            "A check, with a column for each tank",
        )
        assert dialog.reading.read_back.text().startswith(
            "2 stocks, 4 tanks, 80 fish, 22 died; 1 September 2025 to 5 September 2025, 4 days"
        )
        assert dialog.reading.plot.isVisible() and len(dialog.reading.plot.figure.series) == 4
        assert dialog.preview.role_boxes[1].findText("Sire") < 0
        assert setting(dialog, "start_date")[1].data() == "1 September 2025"
        user.accept_import(dialog)

    user.then(check)
    user.drop(daily_sheet(tmp_path / "morts.xlsx"))
    assert user.finding.startswith("Stocks differ in share dead at 4 days")
    assert "22 died" in user.table("bioassay.data").read_back.text()
    user.type("bioassay.trial.end_date", "2025-09-03")
    assert "share dead at 2 days" in user.finding
    user.then(tmp_path / "stocks.png")
    user.click(user.results.export_button)
    assert QImage(str(tmp_path / "stocks.png")).width() > 1000


def test_a_pasted_trial_is_asked_for_its_end_and_serves_both_tabs(user):
    rows = [
        f"F{family}\tT{fish % 2}\t{START}\t"
        f"{START + datetime.timedelta(2 + fish) if fish < 3 + 2 * family else ''}"
        for family in range(5)
        for fish in range(14)
    ]
    QApplication.clipboard().setText("\n".join(["Family\tTank\tChallenged\tDate died", *rows]))

    def answer(dialog):
        user.wait_for_import(dialog)
        assert "When did the trial end?" in dialog.problem.text()
        user.type(setting(dialog, "end_date"), "2025-09-21")
        user.wait_for_import(dialog)
        assert "5 families, 2 tanks, 70 fish, 35 died" in dialog.reading.read_back.text()
        user.accept_import(dialog)

    user.go("Heritability")
    user.select(*user.cell("heritability.data", 0, "sire"))
    user.then(answer)
    user.keys("Ctrl+V")
    assert user.finding.startswith("The heritability of survival at 12 days")
    user.go("Stock bioassay")
    offer = next(section for section in user.window.panel.sections if isinstance(section, ActionSection))
    user.click(offer.button)
    assert user.finding.startswith("Families differ in share dead at 20 days")
    assert offer.isHidden()


def test_the_kind_of_row_can_be_changed_and_a_question_answered(user, tmp_path):
    (tmp_path / "plates.csv").write_text("Stock,Tank,0,5,24\nA,1,0,1,0\nA,2,0,0,1\nB,3,0,1,1\nB,4,0,0,0\n")

    def answer(dialog):
        user.wait_for_import(dialog)
        assert "plates.csv, row 2" in dialog.problem.text()
        user.choose(dialog.row_kind, "A tank, with a column for each check")
        user.wait_for_import(dialog)
        assert (
            "number of fish at the start" in dialog.problem.text() or "Are the counts" in dialog.problem.text()
        )
        user.choose(dialog.row_kind, "A fish, with a column for each check")
        user.wait_for_import(dialog)
        user.click(next(button for button in dialog.answers.buttons if button.text() == "They were alive"))
        user.wait_for_import(dialog)
        assert "4 fish, 2 died" in dialog.reading.read_back.text()
        user.accept_import(dialog)

    user.then(answer)
    user.drop(tmp_path / "plates.csv")
    user.settle()
    assert "scored dead and later alive" in user.results.cautions.text()


def test_a_dose_trial_goes_from_a_drop_to_a_figure_of_lc50s(user, data, tmp_path):
    def check(dialog):
        user.wait_for_import(dialog)
        assert dialog.reading.read_back.text().startswith(
            "3 stocks, 5 doses from 2 to 32 and controls, 54 tanks"
        )
        user.type(setting(dialog, "dose_unit"), "mg/L")
        user.wait_for_import(dialog)
        assert dialog.reading.plot.figure.x.label == "Dose (mg/L)"
        user.accept_import(dialog)

    user.then(check)
    user.drop(data / "r" / "dose.csv")
    assert user.finding.startswith("LC50. Even: 6.12 mg/L (95% interval 5.27 to 7.05)")
    user.type("bioassay.dose.percent", "10")
    assert user.finding.startswith("LC10. Even: 2.11 mg/L")
    user.go("Stock bioassay", "Dose and response", "LC10")
    user.then(tmp_path / "lc10.png")
    user.click(user.results.export_button)
    assert QImage(str(tmp_path / "lc10.png")).width() > 1000


def test_pasted_tanks_with_doses_as_headers(user):
    QApplication.clipboard().setText(
        "Hours\tControl\t1 mg/L A\t1 mg/L B\t3 mg/L A\t3 mg/L B\t9 mg/L A\t9 mg/L B\n"
        "Stocked\t10\t10\t10\t10\t10\t10\t10\n24\t0\t1\t0\t3\t4\t7\t6\n48\t0\t0\t1\t2\t1\t2\t3\n"
    )
    user.go("Stock bioassay", "Dose and response")
    user.select(*user.cell("bioassay.data", 0, "group"))
    user.then(user.accept_import)
    user.keys("Ctrl+V")
    assert user.finding.startswith("The LC50 at 48 hours is 3 mg/L")
    user.go("Stock bioassay", "Hazard ratios")
    user.type("bioassay.hazards.reference", "3 mg/L")
    assert user.finding.startswith("Against 3 mg/L, 0 mg/L has no ratio, as none of its fish died")


def test_a_gas_trial_is_sent_to_the_calibration(user, tmp_path):
    (tmp_path / "gas.csv").write_text(
        "Stock,TDG (%),Fish,Day 1,Day 2,Day 4\n"
        "Cedar,110,50,0,0,1\nCedar,115,50,0,1,2\nCedar,122,50,5,9,17\nCedar,128,50,15,26,38\n"
    )
    user.go("Stock bioassay")
    user.then(user.accept_import)
    user.drop(tmp_path / "gas.csv")
    assert user.finding.startswith("The LC50 at 4 days is")
    user.go("Gas exposure", "Calibration")
    offers = (section for section in user.window.panel.sections if isinstance(section, ActionSection))
    user.click(next(offer for offer in offers if "Stock bioassay" in offer.button.text()).button)
    user.settle()
    assert user.finding.startswith("For Cedar, each percentage point of gas above")
    assert "The test fish have no length" in user.results.cautions.text()


def test_a_question_stops_import_until_it_is_answered_or_put_off(newcomer, tmp_path):
    rows = ["Stock,Fish ID,0 h,5 h,24 h", "A,F1,0,1,0", "A,F2,0,0,1", "B,F3,0,1,1", "B,F4,0,0,0"]
    (tmp_path / "plates.csv").write_text("\n".join(rows))

    def put_off(dialog):
        newcomer.wait_for_import(dialog)
        newcomer.choose(dialog.row_kind, "A fish, with a column for each check")
        newcomer.wait_for_import(dialog)
        assert not dialog.import_button.isEnabled()
        newcomer.press("Decide later", dialog)
        newcomer.accept_import(dialog)

    newcomer.then(put_off)
    newcomer.drop(tmp_path / "plates.csv")
    newcomer.settle()
    newcomer.press("They were alive")
    assert newcomer.finding
