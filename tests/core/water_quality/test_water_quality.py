import math

import numpy as np
import pytest
from pytest import approx

from core import InputError, Table
from core.base.fields import with_values
from core.life_cycle import run_outlook
from core.project.pages.quality_forecast import forecast_runs
from core.water_quality import WaterQualityInputs, ccme_index, fish_wildlife_index
from core.water_quality.chemistry import oxygen_at_saturation_mg_l, unionised_share
from core.water_quality.converting import Converter
from core.water_quality.forecast import mortality_at
from core.water_quality.pages import index as index_page
from core.water_quality.samples import read_samples


def sample(*results, **values):
    table = Table.of_rows(
        ("date", "parameter", "value", "unit"), [("2024-05-01", *result) for result in results]
    )
    return with_values(WaterQualityInputs(samples=table), values)


def test_all_nine_parameters_by_hand():
    inputs = sample(
        ("DO", 80, "% sat"),
        ("Water temperature", 15, "°C"),
        ("pH", 7, None),
        ("Phenols", 4, "ug/L"),
        ("Turbidity", 15, "NTU"),
        ("Un-ionized ammonia", 0.019, "mg/L"),
        ("TDS", 300, "mg/L"),
        ("Nitrate", 5, "mg N/L"),
        ("Phosphate", 1, "mg/L"),
        **{"sampling.ambient_c": 10.0},
    )
    weights, qualities = (100, 82.5, 69, 48, 43, 41, 36, 36, 31), (86, 73, 92, 90, 69.5, 80, 60, 67, 40)
    result = fish_wildlife_index(inputs)
    assert result.index == approx(np.average(qualities, weights=weights))
    assert result.cautions == ()


def test_missing_parameters_are_named_and_renormalised():
    result = fish_wildlife_index(sample(("pH", 6, None), ("Turbidity", 0, "NTU")))
    assert result.index == approx((69 * 60 + 43 * 100) / 112)
    assert "In no sample: Oxygen" in result.cautions[0]
    assert "23% of the weight" in result.cautions[0]


def test_the_zero_rules_and_total_toxicity():
    toxicants = Table.of(name=["Copper", "Zinc"], limit=[2, 0.03], unit=["µg/L", "mg/L"], weight=[1, 2])
    under = fish_wildlife_index(
        sample(("pH", 7, None), ("copper", 0.001, "mg/L"), ("Zinc", 15, "ug/L"), toxicants=toxicants)
    )
    assert (under.index, under.total_toxicity[0]) == approx((92, 1.5))
    assert fish_wildlife_index(sample(("pH", 7, None), ("Copper", 3, "ug/L"), toxicants=toxicants)).index == 0
    assert fish_wildlife_index(sample(("pH", 7, None), ("Oxygen", 0, "%"))).index == 0
    lethal = WaterQualityInputs().weights.with_cells(2, {"lethal_below": [5.0]})
    assert fish_wildlife_index(sample(("pH", 4.5, None), weights=lethal)).zeroed_by == ("pH at a lethal level",)


def test_chemistry_matches_standard_tables():
    assert oxygen_at_saturation_mg_l(np.array([0, 10, 20]), 0) == approx([14.62, 11.29, 9.09], abs=0.005)
    assert 100 * unionised_share(np.array([10, 20]), np.array([8, 8])) == approx([1.83, 3.82], abs=0.02)


@pytest.mark.parametrize(
    ("result", "parameter", "value"),
    [
        (("Oxygen dissolved", 5.645, "MG/L"), "oxygen", 50),
        (("Nitrate", 4.427, "mg NO3/L"), "nitrate", 1),
        (("Nitrate (µg/L)", 500, None), "nitrate", 0.5),
        (("PHOSPHORUS TOTAL", 0.1, "MG/L"), "phosphate", 0.3066),
        (("Phenols", 0.002, "mg/L"), "phenols", 2),
        (("Phenols", "<3.0", "ppb"), "phenols", 1.5),
        (("AMMONIA TOTAL", 1, "MG/L"), "ammonia", 0.0183 * 1.216),
        (("Residue filterable", 46, "mg/L"), "solids", 46),
    ],
)
def test_names_units_and_non_detects(result, parameter, value):
    inputs = sample(("Temp", 50, "deg F"), ("pH", 8, None), result)
    readings = Converter(read_samples(inputs), inputs.sampling, index_name="index").for_curve(parameter)
    assert readings.value == approx([value], rel=0.005)


def test_a_unit_that_cannot_be_converted_is_refused():
    with pytest.raises(InputError, match=r'row 1.*"meq/L"'):
        fish_wildlife_index(sample(("Nitrate", 1, "meq/L")))


def test_ccme_by_hand():
    rows = [
        ("2024-01-01", "A", 3, None, 1),
        ("2024-02-01", "A", 1, None, 1),
        ("2024-01-01", "B", 4, 5, None),
        ("2024-01-01", "C", "<9", None, 1),
    ]
    result = ccme_index(
        WaterQualityInputs(
            samples=Table.of_rows(("date", "parameter", "value", "lower_limit", "upper_limit"), rows)
        )
    )
    nse = (2 + 0.25) / 4
    assert result.index == approx(100 - math.hypot(200 / 3, 50, 100 * nse / (nse + 1)) / 1.732)


def test_ccme_takes_guidelines_in_their_own_units():
    result = ccme_index(sample(("Phenols", 0.008, "mg/L"), ("DO", 13, "mg/L"), ("pH", 7, None)))
    assert result.tests == {"Oxygen": (1, 0), "pH": (1, 0), "Phenols": (1, 1)}


def test_the_three_mortality_curves():
    assert [
        mortality_at(WaterQualityInputs(), 54, name) for name in ("optimistic", "linear", "pessimistic")
    ] == approx([0.08, 0.2, 0.3162])
    assert mortality_at(WaterQualityInputs(), 99) == 0


def test_a_steady_forecast_is_a_steady_mortality(example):
    water = WaterQualityInputs(
        forecast=Table.of_rows(("year", "lower", "middle", "upper"), [(0, 54, 54, 54), (20, 54, 54, 54)])
    )
    chain, years, found = forecast_runs(water, example.life_cycle)
    steady = run_outlook(with_values(example.life_cycle, {"run.mortality": 0.2, "risk.cycles": len(years)}))
    assert found["linear"][0][-1] @ chain.returns.values == approx(steady.equilibrium_mean)


def test_a_result_that_cannot_be_scored_says_what_it_needs():
    assert (
        "oxygen in mg/L needs the sample's temperature"
        in fish_wildlife_index(sample(("DO", 9, "mg/L"), ("pH", 7, None))).cautions[0]
    )


def test_a_sonde_gets_one_caution_for_what_each_index_lacks_and_the_broken_guideline_by_name():
    readings = (("DO", 5.5, "mg/L"), ("Temperature", 12, "°C"), ("pH", 7.5, None), ("TDS", 9000, "mg/L"))
    view = index_page.view(sample(*readings, **{"sampling.ambient_c": 12.0}))
    assert view.finding.endswith("Guidelines broken: Oxygen (1 of 1 test).")
    (of_ccme,) = (text for text in view.cautions if "CCME" in text or "Untested" in text)
    assert "four variables" in of_ccme and "Nitrate" in of_ccme and "TDS" not in of_ccme
    assert "end of a curve" in " ".join(view.notes) and "end of a curve" not in " ".join(view.cautions)


def test_results_that_lack_a_second_measurement_share_a_caution():
    found = fish_wildlife_index(sample(("DO", 9, "mg/L"), ("Total ammonia", 0.1, "mg/L"), ("pH", 7, None)))
    (caution,) = (text for text in found.cautions if "leaves out" in text)
    assert "1 result, as oxygen" in caution and "1 result, as total ammonia" in caution


def test_one_low_reading_of_the_only_variable_does_not_rate_the_water_poor():
    inputs = sample(*[("DO", 10 + n / 100, "mg/L") for n in range(50)], ("DO", 6, "mg/L"))
    assert ccme_index(inputs).rating == "poor"
    assert "(too few results to rate), from 1 variable" in index_page.view(inputs).finding
