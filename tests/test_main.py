import os
import subprocess
import sys

import pytest

import main


def test_a_narrow_console_still_prints_signs():
    code = "import main; main._guard_streams(); print('\\u22123 \\u2265 h\\u00b2 CO\\u2082 \\u0159 \\u9bad')"
    printed = [
        subprocess.run(
            [sys.executable, "-c", code],
            cwd=os.path.dirname(main.__file__),
            env=os.environ | {"PYTHONIOENCODING": page},
            capture_output=True,
            check=True,
        )
        .stdout.decode(page)
        .strip()
        for page in ("cp1252", "ascii")
    ]
    assert printed == ["-3 >= h² CO2 r ?", "-3 >= h2 CO2 r ?"]


def test_a_pipe_that_closes_early_is_no_error():
    with subprocess.Popen(
        [sys.executable, main.__file__, "gas"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it would use the real settings")
def test_the_start_page_loads_neither_the_plots_nor_the_readers_nor_the_command_line(tmp_path):
    code = "import sys, main; main.main(); print(*sys.modules)"
    homes = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(tmp_path))
    loaded = subprocess.run(
        [sys.executable, "-c", f"import gui.loading; gui.loading.load_ahead = lambda window: None; {code}"],
        cwd=os.path.dirname(main.__file__),
        env=os.environ
        | homes
        | {"QT_QPA_PLATFORM": "offscreen", "SMOLTLINE_READY_FILE": str(tmp_path / "ready")},
        capture_output=True,
        check=True,
        text=True,
        timeout=60,
    ).stdout.split()
    assert "gui.start_page" in loaded
    assert not {"pyqtgraph", "core.cli.run", "pandas", "openpyxl", "docx", "scipy.optimize"} & set(loaded)
    assert not {"core.tables.reader", "gui.dialogs.importing", "gui.export.actions"} & set(loaded)
