def test_a_sondes_file_goes_through_the_dialog_and_a_column_is_named(user, tmp_path):
    rows = "".join(f"6/14/2022,{hour:02d}:00:00,0,{3.25 if hour < 6 else 10},7\n" for hour in range(24))
    header = "Date (MM/DD/YYYY),Time (HH:mm:ss),Time (Fract. Sec),Probe B,pH\n"
    (tmp_path / "sonde.csv").write_text(header + rows, encoding="utf-8")

    def name_the_probe(dialog):
        user.wait_for_import(dialog)
        (menu := dialog.preview.holds_buttons[3].menu()).aboutToShow.emit()
        user.menu("Oxygen (mg/L)", start=menu)
        user.accept_import(dialog)

    user.go("Life cycle", "Water quality")
    user.then(tmp_path / "sonde.csv", name_the_probe)
    user.click(user.table("water_quality.samples").import_button)
    # One of two variables and 6 of 48 tests fail, each by an excursion of 1.
    assert "is 69.6 (too few results to rate), from 2 variables; 3 guidelines are untested." in user.finding
