"""The licence texts of everything that a build carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from resources import ROOT

_HERE = Path(__file__).parent
_NOTICE = """Smoltline includes the packages named by the files in this folder.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3 (LGPL-3.txt, which adds
to GPL-3.txt). They are unmodified, and are separate libraries in the _internal folder, where they can be
replaced. Their source, with the notices of the third-party code inside Qt, is published by The Qt Company.

"""


def write_licences(folder: Path, binaries: list[str]) -> None:
    shutil.copytree(_HERE / "licences", folder, dirs_exist_ok=True)
    shutil.copy(ROOT / "fonts" / "LICENSE.txt", folder / "Liberation fonts.txt")
    places = (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib")))
    shutil.copy(
        next(path for place in places if (path := place / "LICENSE.txt").exists()), folder / "Python.txt"
    )
    names = re.findall(
        r"^([\w-]+)==", (_HERE.parent / "requirements.txt").read_text(encoding="utf-8"), re.MULTILINE
    )
    versions = []
    for package in (
        found for name in (*names, "six", "pytz", "pyinstaller") for found in metadata.distributions(name=name)
    ):
        versions.append(f"{package.name} {package.version}")
        files = [
            file
            for file in package.files or ()
            if ".dist-info" in str(file) and re.search("LICEN[CS]E|COPYING|NOTICE", str(file), re.IGNORECASE)
        ]
        texts = [Path(str(file.locate())).read_text(encoding="utf-8", errors="replace") for file in files]
        (folder / f"{package.name}.txt").write_text(
            "\n\n".join(texts) or package.metadata["License"] or "See README.txt.\n", encoding="utf-8"
        )
    (folder / "README.txt").write_text(_NOTICE + "\n".join(versions) + "\n", encoding="utf-8")
    system = [Path(source).resolve().name for source in binaries if source.startswith(("/lib", "/usr/lib"))]
    if system and shutil.which("dpkg"):
        owners = subprocess.run(
            ["dpkg", "-S", *(f"*/{name}" for name in system)], capture_output=True, text=True, check=False
        ).stdout
        for owner in {line.partition(":")[0] for line in owners.splitlines()}:
            if (notice := Path("/usr/share/doc", owner, "copyright")).exists():
                shutil.copy(notice, folder / f"{owner}.txt")
