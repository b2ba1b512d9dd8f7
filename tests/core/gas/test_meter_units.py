"""A meter's log with its units written in many ways. Inches taken for feet would make a raceway look safe."""

import csv

import pytest
from pytest import approx

from core.project import Project, import_table
from core.tables.header_units import unit_in


def first_cell(tmp_path, role, header, cell, *, unit_below=""):
    rows = [["Place", "Baro (mmHg)", "TDG (%)", header], *([["", "", "", unit_below]] if unit_below else [])]
    rows += [[f"Raceway {number}", 750, 104.5, cell] for number in (1, 2, 3)]
    with (tmp_path / "log.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return import_table(Project(), "gas.meter", tmp_path / "log.csv")[0].gas.meter.cells(role)[0]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, 18) for header in ("Depth in", "Depth, in", "depth_in", "Depth / in", "Water depth in.")),
        *((header, 18) for header in ('Depth (")', 'Depth "', "Depth in inches", "Depth inches (avg)")),
        *(("Depth", cell) for cell in ("18 in", '18"', "1.5 ft", "1.5'", "0.4572 m", "45.72cm")),
        ("cm depth", 45.72),
        ("DepthM", 0.4572),
        ("Depth in feet", 1.5),
        ("Depth in raceway", 1.5),
    ],
)
def test_a_depth_of_a_foot_and_a_half(tmp_path, header, cell):
    assert first_cell(tmp_path, "depth_ft", header, cell) == approx(1.5)


def test_inches_in_a_row_of_units(tmp_path):
    assert first_cell(tmp_path, "depth_ft", "Depth", 18, unit_below="in") == approx(1.5)


@pytest.mark.parametrize("header", ["TempF", "Temp (oF)", "Temp oF"])
def test_cold_water_in_fahrenheit_is_not_hot_water_in_celsius(tmp_path, header):
    assert first_cell(tmp_path, "temperature_c", header, 39.2) == approx(4)


@pytest.mark.parametrize("header", ["DO mg/L", "DO_mgL", "D.O., ppm", "O2 in mg/L", "ODO mg L-1"])
def test_oxygen_with_its_unit_outside_brackets(tmp_path, header):
    assert first_cell(tmp_path, "oxygen_mg_l", header, 9.5) == 9.5


def test_a_mark_for_inches_of_mercury(tmp_path):
    assert first_cell(tmp_path, "delta_p_mmhg", 'Delta P ("Hg)', 1.33) == approx(33.8, abs=0.1)


@pytest.mark.parametrize("header", ["Length M", "Fish in", "Depth in pond", "Length per in", "Depth 2 in"])
def test_these_name_no_unit(header):
    assert unit_in(header) is None
