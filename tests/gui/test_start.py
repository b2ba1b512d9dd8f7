import re
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication

from core.base.action import Action
from core.base.errors import InputError, Remedy
from core.base.fields import with_value
from core.base.view import ReadBack, View
from core.project import Project, edited, save_project
from core.project.defaults import new_study
from core.project.outcome import Outcome
from core.project.pages import MOST_IN_A_ROW, PAGES
from gui.start_page import TASKS
from gui.theme import fill


def lines(links):
    return [links.item(row).text() for row in range(links.count())]


def test_the_first_launch_offers_tasks_and_each_opens_an_invitation(newcomer):
    window = newcomer.window
    assert window.is_at_start and not lines(window.start.recent)
    for task in TASKS:
        newcomer.press(task.question)
        newcomer.settle()
        assert window.panel.page.key == task.page
        assert newcomer.results.invitation.purpose.text() == PAGES[task.page].purpose
        assert window.panel.inputs.isAncestorOf(window.focusWidget())
        newcomer.keys("Ctrl+0")
    assert not newcomer.document.is_modified


def test_no_page_of_a_new_study_shows_an_error_or_an_earlier_result(user):
    user.keys("Ctrl+N")
    assert user.window.is_at_start and user.document.project == new_study()
    for key in PAGES:
        user.window.show_page(key)
        user.settle()
        assert not user.results.error.isVisible() and not user.results.basis.isVisible()
        if user.results.is_inviting:
            assert not user.results.plot.isVisible() and not user.results.finding.text()
        else:
            assert not any(character.isdigit() for character in user.finding.replace("0 to 100", ""))


def test_an_example_is_taken_in_one_step_and_is_labelled(newcomer):
    newcomer.go("Life cycle", "Returns")
    newcomer.press("Use the example: Chilko")
    assert "1,760,000" in newcomer.finding
    assert "an example, not your data" in newcomer.results.basis.sentence.text()
    assert newcomer.document.undo_stack.count() == 1
    newcomer.keys("Ctrl+Z")
    assert not newcomer.finding and newcomer.results.is_inviting and not newcomer.results.plot.isVisible()
    assert newcomer.document.project == new_study()


def test_typing_starts_a_page_and_the_borrowed_values_can_be_found_and_kept(newcomer):
    newcomer.go("Life cycle", "Returns")
    newcomer.type("life_cycle.run.escapement", "420000")
    note, inputs = newcomer.results.basis, newcomer.window.panel.inputs
    assert "the table Bands" in note.sentence.text() and "Escapement (" not in note.sentence.text()
    assert not inputs.fold.isChecked()
    note.menu.aboutToShow.emit()
    newcomer.menu("The table Bands", start=note.menu)
    assert inputs.fold.isChecked() and newcomer.table("life_cycle.bands").grid.hasFocus()
    newcomer.then("Keep them as my own")
    newcomer.menu("Keep these", start=note.menu)
    assert newcomer.finding and not note.isVisible()


def test_retyping_an_examples_cell_makes_it_the_users(user):
    user.go("Gas exposure", "Route")
    user.type(user.cell("gas.route", 0, "tdg"), f"{user.document.project.gas.route.cell(0, 'tdg'):g}")
    assert "part of the table Route" in user.results.basis.sentence.text()


def test_a_value_borrowed_through_a_link_is_shown_on_its_own_page(user):
    user.document.set_values("", {"links.gas_to_life_cycle": True})
    user.go("Life cycle", "Returns")
    user.results.basis.menu.aboutToShow.emit()
    user.menu("Travel speed", start=user.results.basis.menu)
    assert user.window.panel.page.key == "gas.pool"


def test_an_invitation_pastes_and_saves_a_template(newcomer, tmp_path):
    newcomer.go("Stock bioassay")
    newcomer.then(tmp_path / "blank")
    newcomer.press("Save a template", newcomer.results)
    assert (tmp_path / "blank.xlsx").exists()
    rows = [
        f"{stock}\t{stock}{n}\t50\t{dead + n}" for stock, dead in (("Elk", 5), ("Fir", 20)) for n in (1, 2, 3)
    ]
    QApplication.clipboard().setText("\n".join(["Stock\tTank\tFish\tDead", *rows]))
    newcomer.then(newcomer.accept_import)
    newcomer.press("Paste", newcomer.results)
    assert "Elk" in newcomer.finding and not newcomer.results.basis.isVisible()


def test_a_file_dropped_on_the_start_page_goes_to_its_tab(newcomer, tmp_path):
    rows = (f"2023-05-{12 + hour // 24} {hour % 24:02}:00,{110 + hour % 9}.5,9.1\n" for hour in range(72))
    (tmp_path / "dam.csv").write_text("Time,TDG (%),Temp (C)\n" + "".join(rows), encoding="utf-8")
    newcomer.then(newcomer.accept_import)
    newcomer.drop(tmp_path / "dam.csv")
    assert "118.5%" in newcomer.finding and newcomer.window.panel.page.key == "gas.record"


def test_a_file_that_cannot_be_read_leaves_the_start_page_as_it_was(newcomer, tmp_path):
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 no more")
    newcomer.then("OK")
    newcomer.drop(tmp_path / "broken.xlsx")
    assert "broken.xlsx" in newcomer.said[-1] and newcomer.window.is_at_start


@pytest.fixture
def last_study(user, tmp_path):
    user.go("Life cycle", "Matrices")
    user.then(tmp_path / "ours")
    user.keys("Ctrl+S")
    user.window.close()
    return tmp_path / "ours.smoltline"


def test_a_later_launch_reopens_the_last_study_where_it_was_left(last_study, open_window):
    (window := open_window(at_start=True)).begin()
    assert not window.is_at_start
    assert (window.document.path, window.panel.page.key) == (last_study, "life_cycle.matrices")


@pytest.mark.parametrize(
    ("content", "words"), [(None, "is no longer in"), (b'{"format": "smoltline"', "damaged")]
)
def test_a_last_study_that_has_gone_leaves_the_start_page(last_study, open_window, content, words):
    last_study.unlink()
    if content:
        last_study.write_bytes(content)
    (window := open_window(at_start=True)).begin()
    assert window.is_at_start and words in window.start.notice.text()
    assert lines(window.start.recent)[0].startswith("ours") and not QSettings().value("last")


def test_a_project_that_will_not_open_at_launch_leaves_the_start_page(open_window, tmp_path):
    (tmp_path / "bad.smoltline").write_text("{")
    window = open_window(at_start=True)
    with pytest.raises(InputError, match=r"bad\.smoltline"):
        window.begin(str(tmp_path / "bad.smoltline"))
    assert window.start.isVisible()


def test_unsaved_work_comes_before_the_last_study(last_study, user, open_window, tmp_path):
    save_project(edited(Project(), {"gas.pool.tdg": 141.0}), tmp_path / "data" / "recovery" / "a.smoltline")
    user.then("Recover it")
    (window := open_window(at_start=True)).begin()
    assert window.document.path is None and window.document.project.gas.pool.tdg == 141
    assert window.panel.page.key == "gas.pool"


def test_the_start_page_works_from_the_keyboard(newcomer):
    newcomer.activate()
    start = newcomer.window.start
    assert start.tasks[0].hasFocus()
    for _ in range(len(TASKS) + 2):
        newcomer.bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    newcomer.bot.keyClick(start.examples if start.examples.hasFocus() else start, Qt.Key.Key_Return)
    assert newcomer.document.name == "Example" and not newcomer.window.is_at_start


def test_a_row_holds_six_pages_at_most_and_none_is_cut_off(user):
    for panel in user.window.panels:
        user.go(panel.title)
        assert sum(map(panel.pages.isTabVisible, range(panel.pages.count()))) <= MOST_IN_A_ROW
        seen = set()
        for _ in panel.keys:
            user.keys("Ctrl+PgDown")
            QApplication.processEvents()
            seen.add(panel.page.key)
            assert panel.pages.rect().contains(panel.pages.tabRect(panel.pages.currentIndex()))
            assert panel.pages.width() >= panel.pages.sizeHint().width()
        assert seen == set(panel.keys)
    user.go("Life cycle")
    user.click_tab(user.window.panel.pages, "Water quality")
    assert user.window.panel.page.key == "water_quality.index"


def test_folded_inputs_unfold_for_a_bad_value(user):
    user.go("Gas exposure", "Pool")
    assert not user.window.panel.inputs.fold.isChecked()
    user.document.set_values("", {"gas.fish.mc": -4.0})
    user.settle()
    assert user.window.panel.inputs.fold.isChecked() and user.results.error.isVisible()


def test_any_number_of_remedies_fit_the_pane(user):
    user.go("Gas exposure", "Pool")
    remedies = tuple(
        Remedy(f"Make the pool {n} miles in length", "gas.pool.length_miles", n) for n in range(1, 10)
    )
    user.results.show_outcome(Outcome(error=InputError("Which?", remedies=remedies)))
    user.settle()
    row = user.results.remedies
    assert all(row.rect().contains(button.geometry()) for button in row.buttons) and len(row.buttons) == 9
    user.click(row.buttons[8])
    assert user.document.project.gas.pool.length_miles == 9


def test_an_offer_is_worked_out_off_the_gui_thread_and_keeps_an_edit_made_meanwhile(user):
    threads, may_finish = [], threading.Event()

    def deepen(inputs):
        threads.append(threading.current_thread())
        may_finish.wait(10)
        return with_value(inputs, "pool.depth_ft", 77.0)

    user.go("Gas exposure", "Pool")
    offer = Action(label="Use my depth", help="", change=deepen)
    user.results.show_outcome(Outcome(View("Found.", cautions=("Shallow.",), offers=(offer,))))
    user.bot.mouseClick(user.results.offers.buttons[0], Qt.MouseButton.LeftButton)
    user.document.set_values("", {"gas.pool.tdg": 111.0})
    may_finish.set()
    user.settle()
    assert threads and threading.main_thread() not in threads
    assert (user.document.project.gas.pool.depth_ft, user.document.project.gas.pool.tdg) == (77, 111)
    assert user.results.finding.isEnabled()


def test_an_undo_is_not_hidden_by_the_fold(user):
    user.go("Gas exposure", "Pool")
    user.type("gas.fish.mc", "3")
    user.keys("Ctrl+M")
    assert not user.window.panel.inputs.fold.isChecked()
    user.keys("Ctrl+Z")
    assert user.window.panel.inputs.fold.isChecked()


def test_a_tab_opens_on_the_page_that_leads_it(user, monkeypatch):
    leader = replace(PAGES["life_cycle.broods"], leads=lambda inputs: len(inputs.broods) > 0)
    monkeypatch.setitem(PAGES, leader.key, leader)
    user.go("Life cycle")
    assert user.window.panel.page is leader
    user.go("Life cycle", "Bands")
    user.go("Gas exposure")
    user.go("Life cycle")
    assert user.window.panel.page.title == "Bands"


def test_a_preset_asks_for_what_it_lacks_without_an_error(newcomer):
    newcomer.go("Hatchery projection", "Projection")
    newcomer.press("Coho", newcomer.results)
    newcomer.settle()
    assert "smolts" in newcomer.results.invitation.need.text()
    assert not any(section.fault.isVisible() for section in newcomer.window.panel.sections)
    assert not newcomer.results.invitation.example.isVisible()


def test_returns_dropped_on_the_start_page_open_the_forecast(newcomer, tmp_path):
    rows = (f"{2008 + n},{40 + 7 * n % 30},{500 + 131 * n % 400}\n" for n in range(14))
    (tmp_path / "rack.csv").write_text("Return year,Age 2,Age 3\n" + "".join(rows), encoding="utf-8")
    newcomer.then(newcomer.accept_import)
    newcomer.drop(tmp_path / "rack.csv")
    assert "2022" in newcomer.finding and newcomer.window.panel.page.key == "hatchery.forecast"
    assert not newcomer.results.basis.isVisible()


def test_a_blank_shows_what_it_came_to_when_nothing_else_has_changed(user):
    user.go("Gas exposure", "Pool")
    for length in ("98 mm", "120 mm"):
        told = ReadBack("The same.", found={"fish.length_mm": length})
        user.window.panel.inputs.show_outcome(Outcome(read_backs={"gas.species": told}))
        assert user.parameter("gas.fish.length_mm")[1].data() == length


def test_a_stock_is_chosen_with_a_button_and_the_model_keeps_its_name(newcomer, tmp_path):
    rows = ["Stock,Brood year,Spawners,Recruits"]
    for number in range(1, 28):
        spawners = [number * (3000 + 900 * (7 * year % 15)) for year in range(15)]
        rows += [f"Creek {number:02},{1990 + n},{fish},{fish * (3 + n % 3)}" for n, fish in enumerate(spawners)]
    (tmp_path / "broods.csv").write_text("\n".join(rows))
    newcomer.then(newcomer.accept_import)
    newcomer.drop(tmp_path / "broods.csv")
    newcomer.settle()
    assert newcomer.results.error.palette().window().color() == fill("caution")
    newcomer.press("Creek 27")
    assert newcomer.finding.startswith("Creek 27. ")
    newcomer.go("Life cycle", "Pollution and risk")
    newcomer.type("life_cycle.run.mortality", "0.01")
    assert "Chilko" in newcomer.results.basis.sentence.text()
    newcomer.press("Bands fitted")
    assert newcomer.finding.startswith("Creek 27. ") and "policy catches 75% of a run" in newcomer.finding
    assert newcomer.results.offers.isHidden()
    newcomer.go("Life cycle", "Brood table")
    newcomer.type("life_cycle.fitting.stock", "Creek 02")
    newcomer.go("Life cycle", "Returns")
    assert newcomer.finding.startswith("Creek 27. ")
    newcomer.press("Fit again")
    assert newcomer.finding.startswith("Creek 02. ")


def test_the_river_task_takes_a_record_and_names_the_best_date(newcomer, tmp_path):
    gas = {day: 108 if day in (7, 8, 9) else 128 for day in range(1, 13)}
    rows = [f"2024-05-{day:02} {hour:02}:00,{tdg}" for day, tdg in gas.items() for hour in range(24)]
    (tmp_path / "gas.csv").write_text("\n".join(["Time,TDG (%)", *rows]))
    newcomer.press("What does gas in the river")
    newcomer.settle()
    newcomer.then(tmp_path / "gas.csv", newcomer.accept_import)
    newcomer.press("Import", newcomer.results)
    assert re.search("highest for [78] May 2024", newcomer.finding)
