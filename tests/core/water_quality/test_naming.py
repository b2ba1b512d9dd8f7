import pytest
from pytest import approx

from core.water_quality.measures import conversion, stated_form
from core.water_quality.naming import analyte_of, fraction_of, split_unit, substance_of
from core.water_quality.reading.reader import SamplesReader

NAMES = {
    "oxygen": (
        *("ODO mg/L", "ODO % sat", "D.O.", "DO%", "LDO", "RDO Concentration (mg/L)", "DO_mgL", "AM DO", "O₂"),
        *("Dissolved oxygen (DO)", "Oxygen Dissolved", "Dissolved Oxygen-Field", "Tank 3 DO", "Oxygène (mg/L)"),
    ),
    "temperature": ("WaterTemp, °C", "Temperature, water", "T (deg C)", "TempF", "°C", "Temperature-Field"),
    "departure": ("Departure from ambient", "Temperature departure (°F)", "Delta T"),
    "ph": ("pH", "PH-Field", "Lab pH", "pH (std units)"),
    "ammonia": (
        "TAN",
        "NH3-N",
        "Ammonia and ammonium",
        "Nitrogen, ammonia",
        "NH4+ -N mg/L",
        "Ammonia-nitrogen",
    ),
    "free_ammonia": ("Un-ionized ammonia", "Ammonia, unionised", "UIA", "Free NH3"),
    "nitrate": ("NO3-N", "Nitrate (NO3) Dissolved", "NO2+NO3", "Inorganic nitrogen (nitrate and nitrite)"),
    "phosphate": ("Orthophosphate", "Ortho-Phosphate", "SRP", "PO4-P", "Soluble reactive phosphorus"),
    "phosphorus": ("TP", "Total P", "Phosphorus Total"),
    "solids": ("TDS", "Total dissolved solids", "Solids, dissolved", "Residue: Filterable 1.0u"),
    None: (
        *("Air temp (C)", "Temperature, air", "Temperature, sample", "pH mV", "Biochemical oxygen demand"),
        *("Oxygen Partial Pressure (Torr)", "Oxygen-18", "DO flag", "Nitrate MDL", "Nitrite", "Total nitrogen"),
        *("Total suspended solids", "Total solids", "Residue: Non-filterable (TSS)", "Pentachlorophenol"),
        *(
            "Ammonia and organic nitrogen",
            "Triphenyl phosphate",
            "Total dissolved gas",
            "Dose",
            "Tank",
            "Salmon",
        ),
        "Nitrogen, mixed forms (NH3), (NH4), organic, (NO2) and (NO3)",
        "Inorganic nitrogen (ammonia, nitrate and nitrite)",
    ),
}


@pytest.mark.parametrize("analyte", NAMES)
def test_what_names_mean(analyte):
    assert {name: analyte_of(name) for name in NAMES[analyte]} == dict.fromkeys(NAMES[analyte], analyte)


@pytest.mark.parametrize(
    ("header", "mg_n_per_l"),
    [
        ("Nitrate (mg/L)", 1),
        ("Nitrate-N, µg/L", 0.001),
        ("Nitrate (mg NO3-N/L)", 1),
        ("Nitrate (mg NO3/L)", 0.2259),
        ("Nitrate mg/l asNO3", 0.2259),
        ("Nitrate as nitrate (ppm)", 0.2259),
        ("Nitrate (as NO3) mg/L", 0.2259),
        ("Nitrate (NO3/NO2) mg/L", 1),
        ("NO3 (µmol/L)", 0.014007),
        ("Nitrate, milligrams per liter", 1),
    ],
)
def test_units_and_forms_in_a_header(header, mg_n_per_l):
    name, unit = split_unit(header)
    change = conversion("nitrate", unit, "mg/L", form=stated_form("nitrate", name, unit), wanted_form="N")
    assert change.scale == approx(mg_n_per_l, rel=1e-3)


@pytest.mark.parametrize(
    ("analyte", "unit", "wanted"),
    [
        ("nitrate", "mg/kg", "mg/L"),
        ("solids", "tons/day", "mg/L"),
        ("turbidity", "cm", "NTU"),
        ("ph", "mV", ""),
    ],
)
def test_units_of_another_kind_do_not_convert(analyte, unit, wanted):
    assert conversion(analyte, unit, wanted) is None


def test_everything_that_a_user_can_say_a_column_holds_is_understood():
    for holding in SamplesReader.holdings:
        assert analyte_of(holding) and (split_unit(holding)[1] or holding == "pH")


@pytest.mark.parametrize(
    ("name", "substance", "fraction"),
    [
        ("Copper (Cu)-Dissolved", "copper", "dissolved"),
        ("Total Copper (Cu), µg/L", "copper", "total"),
        ("Copper as Cu", "copper", ""),
        ("D-Cu", "copper", "dissolved"),
        ("Zn_tot", "zinc", "total"),
        ("As-T", "arsenic", "total"),
        ("Arsenic (As)", "arsenic", ""),
        ("Aluminum (Al)", "aluminium", ""),
        ("Chromium VI", "chromium vi", ""),
        ("2,4-D", "2 4 d", ""),
        ("Fe/Mn", "fe mn", ""),
    ],
)
def test_a_laboratorys_names_for_a_metal(name, substance, fraction):
    assert (substance_of(name), fraction_of(name)) == (substance, fraction)


def test_the_last_letter_of_a_place_is_no_chemical_form():
    assert stated_form("phosphate", "Sump_PO4", "mg/L") == ""
    assert stated_form("phosphate", "Sump P_PO4", "mg/L") == "P"
