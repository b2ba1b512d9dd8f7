"""Files that ship with the application."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent
# A build carries the manual inside this package; a checkout has it alongside.
MANUAL = ROOT / "docs" if (ROOT / "docs").is_dir() else ROOT.parent / "docs"
