"""The .deb, with a menu entry and a file type."""

import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

from core import __version__
from resources import ROOT
from tools.bootstrap import QT_LIBRARIES, WINDOW_LIBRARIES

_DESKTOP = """[Desktop Entry]
Type=Application
Name=Smoltline
Comment=Analyses for salmon hatchery biologists
Exec=smoltline %f
Icon=smoltline
Categories=Science;Biology;
MimeType=application/x-smoltline;
"""
_FILE_TYPE = """<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-smoltline">
    <comment>Smoltline project</comment>
    <icon name="smoltline"/>
    <glob pattern="*.smoltline"/>
  </mime-type>
</mime-info>
"""


def build_deb(frozen: Path, size_mb: float) -> Path:
    architecture = subprocess.run(
        ["dpkg", "--print-architecture"], capture_output=True, text=True, check=True
    ).stdout.strip()
    depends = [
        f"libc6 (>= {platform.libc_ver()[1]})",
        *QT_LIBRARIES.values(),
        *WINDOW_LIBRARIES.values(),
        "shared-mime-info",
    ]
    control = (
        f"Package: smoltline\nVersion: {__version__}\nArchitecture: {architecture}\nMaintainer: "
        "Smoltline maintainers\nSection: science\nPriority: optional\n"
        f"Installed-Size: {size_mb * 1e6 / 1024:.0f}\nDepends: {', '.join(depends)}\nDescription: "
        "Analyses for salmon hatchery biologists\n"
        " Heritability, stock bioassays, hatchery returns, pollution and dissolved gas.\n"
    )
    files = {
        "DEBIAN/control": control.encode(),
        "usr/share/applications/smoltline.desktop": _DESKTOP.encode(),
        "usr/share/mime/packages/smoltline.xml": _FILE_TYPE.encode(),
        "usr/share/icons/hicolor/256x256/apps/smoltline.png": (ROOT / "icon.png").read_bytes(),
    }
    package = frozen.parent / f"smoltline_{__version__}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as name:
        tree = Path(name, "tree")
        shutil.copytree(frozen, tree / "opt/smoltline", symlinks=True)
        for path, content in files.items():
            (tree / path).parent.mkdir(parents=True, exist_ok=True)
            (tree / path).write_bytes(content)
        (tree / "usr/bin").mkdir()
        (tree / "usr/bin/smoltline").symlink_to("/opt/smoltline/smoltline")
        subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, package], check=True)
    return package
