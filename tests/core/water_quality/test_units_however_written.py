"""One set of results, in many units and with the unit in many places, is read as the same concentrations."""

import csv
import io
import re

import pytest
from pytest import approx

from core.water_quality.converting import Converter
from core.water_quality.samples import read_samples

MG_L = (0.004, 0.012, 0.031)
DATES = ("2024-03-15", "2024-04-15", "2024-05-15")
NO3, NH3, NH4, PO4, UMOL_N = 4.427, 1.216, 1.288, 3.066, 71.39  # in one mg of the element
WRITTEN = {
    "Nitrate as N": [
        ("Nitrate", "ug N/L", 1000),
        ("Nitrate", "mg/L as NO3", NO3),
        ("NO3", "mg NO3/L", NO3),
        ("NO3", "mg NO3-N/L", 1),
        ("Nitrate", "µg N-NO3/L", 1000),
        ("N-NO3", "mg/L", 1),
        ("Nitrate", "µM", UMOL_N),
        ("Nitrate", "mM", UMOL_N / 1000),
        ("Nitrate", "mmol/m3", UMOL_N),
        ("NO3-N", "mg/m3", 1000),
        ("NO3-N", "µg/dm³", 1000),
    ],
    "Ammonia as N": [("Ammonia", "mg/L as NH3", NH3), ("NH4", "mg NH4/L", NH4), ("N-NH4", "ppm", 1)],
    "Phosphate as P": [
        ("Orthophosphate", "µg P/L", 1000),
        ("Phosphate", "mg PO4/L", PO4),
        ("P-PO4", "mg/L", 1),
    ],
    "Total phosphorus as P": [("Tot-P", "µg/l", 1000)],
    "Copper": [("Cu", "µg/L", 1000), ("Copper", "mcg/L", 1000), ("Total copper", "ng/mL", 1000)],
    "Cadmium": [("Cd", "ppb", 1000)],
    "Se": [("Selenium", "µg L-1", 1000)],
}
HEADERS = {
    "in brackets": lambda name, unit: f"{name} ({unit})",
    "after a comma": lambda name, unit: f"{name}, {unit}",
    "after in": lambda name, unit: f"{name} in {unit}",
    "for a database": lambda name, unit: f"{name}_{unit}".replace(" ", "_").replace("/", ""),
    "by R": lambda name, unit: re.sub(r"\W", ".", f"{name} ({unit})"),
}


def layouts(name, unit, values):
    for title, header in HEADERS.items():
        yield (
            title,
            [
                ["Date", "pH", header(name, unit)],
                *([day, 7.4, v] for day, v in zip(DATES, values, strict=True)),
            ],
        )
    yield "across", [["Parameter", "Unit", *DATES], [name, unit, *values], ["pH", "", 7.4, 7.5, 7.6]]


def converter(imported, rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    water = imported(text.getvalue())[0]
    return Converter(read_samples(water), water.sampling, index_name="index")


@pytest.mark.parametrize(
    ("limit", "name", "unit", "size"), [(limit, *own) for limit, forms in WRITTEN.items() for own in forms]
)
def test_a_concentration_is_the_same_however_it_is_written(imported, limit, name, unit, size):
    for title, rows in layouts(name, unit, [f"{size * value:.5g}" for value in MG_L]):
        assert converter(imported, rows).for_limit(limit, "mg/L").value == approx(MG_L, rel=1e-3), title


@pytest.mark.parametrize(("name", "unit"), [("Nitrate", "meq/L"), ("DO", "mL/L"), ("Copper", "mg/kg")])
def test_a_unit_that_is_not_converted_is_never_taken_for_mg_a_litre(imported, name, unit):
    for title, rows in layouts(name, unit, [5.1, 6.2, 7.3]):
        found = converter(imported, rows)
        assert not len(found.for_limit(name, "mg/L")), title
        assert "cannot be converted" in found.cautions[-1], title


def test_mgpl_is_per_litre_and_not_as_phosphorus(imported):
    for header, as_p in (("PO4_mgpl", 1 / PO4), ("PO4_MGPL", 1 / PO4), ("PO4_mgPL", 1)):
        found = converter(imported, [["Date", header], [DATES[0], 1]])
        assert found.for_limit("Phosphate as P", "mg/L").value == approx([as_p], rel=1e-3), header


def test_a_flag_finds_its_metal_by_symbol_or_name(imported):
    header = ["Date", "pH", "Cu (µg/L)", "Cd (µg/L)", "As (µg/L)", "Cd flag", "Copper flag"]
    found = converter(imported, [header, [DATES[0], 7, 2, 4, 6, "U", ""], [DATES[1], 7, 2, 4, 6, "", "R"]])
    metals = [found.for_limit(metal, "µg/L").value.tolist() for metal in ("Copper", "Cadmium", "Arsenic")]
    assert metals == [[2], [2, 4], [6, 6]]
