# The one-folder build in dist/smoltline: pyinstaller build.spec
import re
import shutil
import subprocess
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_data_files

ROOT = Path(CONF["specpath"])
sys.path.insert(0, str(ROOT))

from core import __version__
from tools.installer.licences import write_licences

UNUSED_MODULES = [
    "tkinter",
    "pytest",
    "_pytest",
    "hypothesis",
    "mypy",
    "setuptools",
    "pygments",
    "rich",
    "click",
    "xlwt",
    "pypdf",
    "sqlite3",
    "lxml.html",
    "lxml.isoschematron",
    "lxml.objectify",
    "PySide6.QtNetwork",
    "PySide6.QtQml",
    "PySide6.QtQuick",
    "PySide6.QtDBus",
    "pyqtgraph.examples",
    "pyqtgraph.opengl",
    "readline",
    "scipy.stats",
    "scipy.signal",
    "scipy.ndimage",
    "scipy.integrate",
    "scipy.interpolate",
]
# Nothing is drawn with OpenGL or fetched from a network, and the interface is in English.
UNUSED_FILES = (
    "opengl32sw",
    "/translations/",
    "Qt6Quick",
    "Qt6Qml",
    "Qt6Pdf",
    "Qt6Network",
    "Qt6VirtualKeyboard",
    "virtualkeyboard",
    "/tls/",
    "/networkinformation/",
    "/generic/",
    "/egldeviceintegrations/",
    "EglFS",
    "qeglfs",
    "qvnc",
    "qpdf",
    "qgtk3",
    "qtiff",
    "qwebp",
    # These come only with Qt's GTK theme and its network module.
    "libgtk",
    "libgdk",
    "libatk",
    "libatspi",
    "libcairo",
    "libpango",
    "libepoxy",
    "libharfbuzz",
    "libpixman",
    "libgio",
    "libkrb5",
    "libgssapi",
)
# python-docx opens its templates as parts/../templates, so the folder parts must exist too.
WORD_TEMPLATES = collect_data_files(
    "docx", include_py_files=True, includes=["templates/*.*", "parts/__init__.py"]
)


def wanted(entries):
    return [entry for entry in entries if not any(part in Path(entry[0]).as_posix() for part in UNUSED_FILES)]


def version_details():
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    texts = {
        "ProductName": "Smoltline",
        "FileDescription": "Smoltline",
        "FileVersion": __version__,
        "ProductVersion": __version__,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*item) for item in texts.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])],
    )


analysis = Analysis(
    [str(ROOT / "main.py")],
    datas=[
        (str(ROOT / source), target)
        for source, target in (
            ("resources/examples", "resources/examples"),
            ("resources/fonts", "resources/fonts"),
            ("resources/icon.png", "resources"),
            ("docs", "resources/docs"),
        )
    ]
    + WORD_TEMPLATES,
    hiddenimports=["PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"],  # pyqtgraph imports them by name
    excludes=UNUSED_MODULES,
)
binaries, modules = wanted(analysis.binaries), PYZ(analysis.pure)
# Smoltline starts no process of its own, and these hooks would load the machinery for that at every start.
scripts = [script for script in analysis.scripts if "multiprocess" not in script[0]]
windows = (
    {"icon": str(ROOT / "resources/icon.ico"), "version": version_details()} if sys.platform == "win32" else {}
)
# A windowed Windows program cannot print, so the command line gets a program of its own there.
programs = [
    EXE(modules, scripts, exclude_binaries=True, name=name, console=console, upx=False, **windows)
    for name, console in [("smoltline", False), *[("smoltline-cli", True)] * bool(windows)]
]
folder = COLLECT(*programs, binaries, wanted(analysis.datas), name="smoltline", upx=False)
if sys.platform == "linux" and shutil.which("strip"):  # a self-built Python carries 40 MB of debugging symbols
    inside = Path(folder.name) / "_internal"
    subprocess.run(
        ["strip", *inside.glob("libpython*"), *inside.glob("python3*/lib-dynload/*.so")], check=False
    )
write_licences(Path(folder.name) / "licences", [source for _, source, _ in binaries])

if sys.platform == "darwin":
    from PyInstaller.building.osx import BUNDLE

    BUNDLE(folder, name="Smoltline.app", version=__version__, bundle_identifier="smoltline")
