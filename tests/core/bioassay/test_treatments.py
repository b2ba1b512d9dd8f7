import math

import pytest
from pytest import approx

from core import InputError
from core.base.fields import with_values
from core.base.table import Table
from core.bioassay import BioassayInputs, compare_stocks, compare_treatments
from core.bioassay.pages.stocks import stocks_view
from core.bioassay.pages.treatments import treatments_view
from core.project import Project, import_table

COLUMNS = {"group": "stock", "treatment": "treatment", "total": "fish", "dead": "dead"}


def figures(result):
    return [result.dispersion.value, *(value for term in result.terms.values() for value in (term.f, term.p))]


def trial(groups, dead):
    return BioassayInputs(data=Table.of(group=groups, total=[20] * len(dead), dead=dead))


def test_two_factors_agree_with_quasibinomial_glm_and_lm(simulated, answers):
    result = compare_treatments(simulated("treatments"))
    assert figures(result) == approx(answers["two_factors"], rel=1e-5)
    rps = result.cells["Nass", "Injected"].rps
    assert [rps.estimate, rps.lower, rps.upper] == approx(answers["rps_nass_injected"], rel=1e-5)
    blocked = compare_treatments(simulated("treatments", columns=COLUMNS | {"block": "tank"}))
    assert figures(blocked) == approx(answers["two_factors_blocks"], rel=1e-5)
    lengths = compare_treatments(
        simulated("treatments", {"treatments.measure": "value"}, columns=COLUMNS | {"value": "length"})
    )
    assert figures(lengths) == approx(answers["two_factors_length"], rel=1e-5)


def test_compare_stocks_keeps_the_tanks_apart_and_says_that_it_pools(simulated):
    result = compare_stocks(simulated("treatments"))
    assert len(result.compared.value) == 22
    assert 'differ in "treatment" are pooled' in result.cautions[0]


def test_one_factor_is_the_treatment():
    inputs = trial(["Vaccine", "Vaccine", "PBS", "PBS"], [2, 6, 15, 17])
    assert compare_treatments(inputs).cells["", "Vaccine"].rps.estimate == approx(75)
    assert "Relative percent survival against PBS. Vaccine: 75%" in treatments_view(inputs).finding
    turned = compare_treatments(with_values(inputs, {"treatments.control": "vaccine"}))
    assert turned.cells["", "PBS"].rps.estimate == approx(-300)
    with pytest.raises(InputError, match="not one of Vaccine or PBS"):
        compare_treatments(with_values(inputs, {"treatments.control": "Sham"}))


def test_names_that_cross_two_factors_are_taken_apart():
    names = [f"{treatment} {stock}" for stock in ("Big Bar", "Nass") for treatment in ("Sham", "Dip")] * 2
    result = compare_treatments(trial(names, [15, 5, 12, 9, 17, 3, 14, 10]))
    assert (result.stocks, result.treatments, result.control) == (("Big Bar", "Nass"), ("Sham", "Dip"), "Sham")
    assert result.terms["interaction"].df == 1


@pytest.mark.parametrize(
    ("dead", "words"),
    [
        ([0, 0, 15, 17], "100% (no treated fish died, so there are no limits)"),
        ([3, 5, 0, 0], "not known (no control fish died)"),
        ([0, 0, 0, 0], "cannot test the treatments"),
        ([20, 20, 20, 20], "every fish died"),
        ([0, 0, 20, 20], "cannot test the treatments"),
    ],
)
def test_none_dead_or_all_get_a_plain_statement(dead, words):
    assert words in treatments_view(trial(["Dip", "Dip", "Control", "Control"], dead)).finding


def test_one_tank_a_group_is_not_tested():
    result = compare_treatments(trial(["Dip", "Control"], [4, 15]))
    assert math.isnan(result.terms["treatment"].p) and "one tank a group" in result.cautions[0]


def test_a_poison_is_told_as_a_multiple_of_the_controls_deaths():
    inputs = trial(["Control"] * 4 + ["Copper"] * 4, [1, 0, 1, 2, 15, 17, 16, 16])
    assert compare_treatments(inputs).cells["", "Copper"].rps.upper < 0
    assert "Copper: none, as its fish were 16 times as likely to die (95%" in treatments_view(inputs).finding


def test_fish_that_left_early_explain_why_two_pages_differ():
    fish = Table.of(group="AAAABBBB", time=[2, 5, 9, 9] * 2, event=[False, True, False, False] * 2)
    assert "shares dead differ" in " ".join(compare_treatments(BioassayInputs(data=fish)).cautions)
    stayed = fish.with_cells(0, {"event": [True, True, False, False] * 2})
    assert "shares dead differ" not in " ".join(compare_treatments(BioassayInputs(data=stayed)).cautions)


@pytest.mark.parametrize(("header", "noun"), [("Treatment", "Treatment"), ("diet", "Diet"), ("Group", "Stock")])
def test_groups_go_by_the_sheets_own_word(tmp_path, header, noun):
    (tmp_path / "t.csv").write_text(f"{header},Tank,Fish,Dead\nA,1,20,2\nA,2,20,3\nB,3,20,15\nB,4,20,17\n")
    view = stocks_view(import_table(Project(), "bioassay.data", tmp_path / "t.csv")[0].bioassay)
    assert view.finding.startswith(f"{noun}s differ") and view.items[0].x.label == noun
