import importlib
import inspect
import json
import math
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

import main
from core.cli.run import COMMANDS
from core.project import edited, load_project, save_project


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(command, *more, status=0):
        monkeypatch.setattr(sys, "argv", ["smoltline", *shlex.split(command), *map(str, more)])
        assert main.main() == status, capsys.readouterr().err
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in command else out

    return run


@pytest.mark.parametrize("name", COMMANDS)
def test_each_analysis_prints_text_json_and_help(run, capsys, name):
    assert len(run(name)) > 200
    assert "cautions" in run(f"{name} --json")
    with pytest.raises(SystemExit):
        run(f"{name} --help")
    assert "--project" in capsys.readouterr().out


def test_the_released_json_keys_and_python_names_remain(run, data):
    released = json.loads((data / "public_surface.json").read_text(encoding="utf-8"))
    for command, keys in released["json"].items():
        result = run(f"{command.replace('{data}', shlex.quote(data.as_posix()))} --json")
        for key in keys:
            value = result
            for part in key.split("."):
                assert part in value, f"{command}: {key}"
                value = value[part]
    for name, parameters in released["python"].items():
        module, _, attribute = name.rpartition(".")
        assert attribute in importlib.import_module(module).__all__
        if parameters:
            assert (
                list(inspect.signature(getattr(importlib.import_module(module), attribute)).parameters)[
                    : len(parameters)
                ]
                == parameters
            )


def test_files_and_options(run, data, r):
    found = run(
        "heritability --json --dam dam --tank tank --value value --method reml --save p.smoltline",
        data / "r" / "nested.csv",
    )
    assert found["variance"]["sire"] == approx(r["nested_reml"][0], rel=1e-3)
    assert run("heritability --json --project p.smoltline") == found
    assert (
        run("heritability --json --value value", data / "r" / "nested.csv")["design"] == "sire-only"
    )  # a dam is never guessed
    assert run("bioassay --json --time time --event event", data / "r" / "bioassay.csv")["log_rank"][
        "chi2"
    ] == approx(r["log_rank"][0])
    squares = (
        "--mean-squares 146.43 54.42 50.73 32.66 --sires 20 --dams-per-sire 4 --tanks 3 --within-variance "
        "821 --fish-per-cell 26.82"
    )
    assert run(f"heritability --json --method thesis {squares}")["h2"]["estimate"] == approx(0.03667, abs=5e-5)
    years = run("hatchery --json --eliminate-gas-from 1970")["years"]
    assert (years["1965"]["ocean_catch"], years["1979"]["spawners"]) == (None, approx(4551.2, abs=0.1))


def test_a_wide_sheet_and_a_brood_table(run, tmp_path):
    (tmp_path / "w.csv").write_text("stock,h24,h48\nA,8,3\nB,9,7\n", encoding="utf-8")
    groups = run("bioassay w.csv --json --wide h* --wide-holds survivors --fish-per-tank 10")["groups"]
    assert (groups["A"]["et50"], groups["B"]["deaths"]) == (48, 3)
    rows = "".join(
        f"{stock},{s},{s * math.exp(1 - s / 1e4) / 2},{s * math.exp(1 - s / 1e4) / 2}\n"
        for stock in "XY"
        for s in range(1000, 9000, 1000)
    )
    (tmp_path / "b.csv").write_text("stock,spawners,r3,r4\n" + rows, encoding="utf-8")
    refusal = run("life-cycle b.csv --recruits r*", status=2)
    assert "holds 2 stocks" in refusal and refusal.count("--stock") == 1
    ricker = run("life-cycle b.csv --json --where stock=X --recruits r3 --recruits r4")["ricker"]
    assert (ricker["a"], ricker["b"], ricker["broods"]) == approx((1, 1e-4, 8))


def test_options_keep_their_units_and_override_links(run, example, tmp_path):
    save_project(
        edited(example, {"gas.display.system": "metric", "links.gas_to_hatchery": True}),
        tmp_path / "p.smoltline",
    )
    run("gas --project p.smoltline --depth-ft 20 --save q.smoltline")
    gas = load_project(tmp_path / "q.smoltline").gas
    assert (gas.pool.depth_ft, gas.display.system) == (20, "metric")
    assert (
        run("hatchery --json --project p.smoltline --gas-survival 0.5")["years"]["1965"]["gas_survival"] == 0.5
    )


@pytest.mark.parametrize(
    ("content", "command", "words"),
    [
        ("", "hatchery --gas-survival 1.7", ["survival", "1.7", "--gas-survival"]),
        ("", "gas --species cod", ["cod", "Steelhead"]),
        ("", "hatchry", ["invalid choice"]),
        ("", "gas missing.csv", ["missing.csv", "cannot be opened"]),
        ("", "report --out x.doc", [".pdf"]),
        ("", "heritability --method bayes", ["bayes", "REML"]),
        ("a,w\nx,1\n", "heritability f.csv --sire ram --value w", ["ram", "a and w"]),
        ("date,tdg\n03/04/2011,110\n", "gas f.csv", ["f.csv", "03/04/2011", "--dates day-first"]),
        ("date,flow\n2011-03-04,110\n", "gas f.csv", ["gas", "column", "--value"]),
        (
            "Title\nstock,hour,dead,n\nA,1,5,9\nA,2,3,9\n",
            "bioassay f.csv --time hour --cumulative-dead dead",
            ['f.csv, row 4, column "dead"', "backwards"],
        ),
        (
            "sire,dam,w\nA,1,1\nA,2,2\nB,1,3\nB,2,4\n",
            "heritability f.csv --dam dam --value w",
            ["--design nested (", " or --design factorial ("],
        ),
    ],
)
def test_refusals_exit_with_2_and_one_line(run, tmp_path, content, command, words):
    (tmp_path / "f.csv").write_text(content, encoding="utf-8")
    message = run(command, status=2)
    assert message.count("\n") == 1
    assert all(word in message for word in words), message


def test_analyses_import_no_qt_and_survive_having_no_streams():
    code = (
        "import sys, main; sys.stdout = sys.stderr = None; sys.argv = ['s', 'gas']; "
        "sys.exit(main.main() or 'PySide6' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=Path(main.__file__).parent, check=False).returncode
        == 0
    )


def test_filters_holdings_and_the_account(run, tmp_path, capsys, monkeypatch):
    rows = (
        f"{'pilot' if n == 5 else 'main'},{1990 + n},{2 + n * 7 % 5},{6_100 + 371 * n},JB\n" for n in range(12)
    )
    (tmp_path / "f.csv").write_text("Run,Year,Esc,Recruits,Observer\n" + "".join(rows))
    command = "life-cycle f.csv --holds 'Esc=Spawners (thousands)' --where Run!=pilot --where 'Year>=1992'"
    assert run(f"{command} --json --save p.smolt")["ricker"]["broods"] == 9
    assert load_project(tmp_path / "p.smolt").life_cycle.broods.unused == ("Observer",)
    monkeypatch.setattr(sys, "argv", ["smoltline", *shlex.split(command), "--hidden-rows", "keep"])
    main.main()
    account = capsys.readouterr().err
    assert all(words in account for words in ('"Run" is pilot', '"Observer"', 'the option "hidden-rows"'))


@pytest.mark.parametrize("option", ["--fill-down", "--header-row 0", "--dates year-first", "--holds a=b"])
def test_a_reading_option_without_a_file_is_refused(run, option):
    assert "no FILE" in run(f"life-cycle {option}", status=2)


def test_borrowed_values_are_named_in_text_and_json(run):
    basis = run("gas --tdg 118 --json")["basis"]
    assert basis["kind"] == "mixed"
    assert [words.partition(" (")[2] for words in basis["borrowed"]] == ["40 miles)", "50 ft)", "20 miles/day)"]
    assert basis["sentence"] in " ".join(run("gas --tdg 118").split())
    assert run("life-cycle --json")["basis"]["kind"] == "example"
