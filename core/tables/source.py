"""A file or the clipboard, as grids of text. No cell is interpreted here."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from core.base.errors import InputError
from core.base.files import read_limited
from core.base.parameters import MAX_ROWS
from core.base.progress import checkpoint
from core.base.wording import listed, quoted

MAX_FILE_MB = 200
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000
_SPARE_ROWS = 1_000  # titles, notes and the header
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp949", "cp1253", "cp1254", "cp1257"]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a\x00"))


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    rows: list[list[str]]
    delimiter: str = ""  # empty for a workbook
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Source:
    """Something to import from. A sheet is read only when it is asked for."""

    name: str
    sheets: tuple[str, ...]
    read: Callable[[str], Grid]

    def grid(self, sheet: str = "") -> Grid:
        if not sheet:
            return self.read(self.sheets[0])
        for name in self.sheets:
            if name.casefold() == sheet.casefold():
                return self.read(name)
        raise InputError(
            f"{self.name} has no sheet {quoted(sheet)}. It has {listed(self.sheets, 20) or 'only one table'}."
        )


def open_source(path: str | Path, encoding: str = "") -> Source:
    path = Path(path)
    data = read_limited(path, MAX_FILE_MB)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from core.tables.workbook import open_workbook  # openpyxl is slow to import

        return open_workbook(path.name, data)
    text, notes = _decode(path.name, data, encoding)
    return text_source(path.name, text, notes)


def text_source(name: str, text: str, notes: tuple[str, ...] = (), delimiter: str = "") -> Source:
    grid = split_text(name, text, delimiter)
    return Source(name, ("",), lambda _: Grid(name, grid.rows, grid.delimiter, notes))


def too_many_rows(name: str) -> InputError:
    return InputError(
        f"{name} has more than {MAX_ROWS:,} rows, which is the limit. Split it, or export only the rows needed."
    )


def collect_rows(name: str, rows: Iterable[list[str]], expected: int) -> list[list[str]]:
    """Gather rows within the limits, reporting progress."""
    kept: list[list[str]] = []
    cells = 0
    for row in rows:
        kept.append(row)
        cells += len(row)
        if len(row) > MAX_COLUMNS or cells > MAX_CELLS:
            raise InputError(
                f"{name} is too large at row {len(kept):,}: the limits are {MAX_COLUMNS:,} columns and "
                f"{MAX_CELLS:,} cells."
            )
        if not len(kept) % 2_000:
            checkpoint(min(1.0, len(kept) / expected) if expected else None)
            if row and len(kept) > MAX_ROWS + _SPARE_ROWS:
                raise too_many_rows(name)
    return kept


def _decode(name: str, data: bytes, encoding: str) -> tuple[str, tuple[str, ...]]:
    head = data[:4096]
    if not encoding:
        if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif head[1::2].count(0) > 0.4 * len(head) > 0:
            encoding = "utf-16-le"
        elif head[::2].count(0) > 0.4 * len(head) > 0:
            encoding = "utf-16-be"
        elif b"\x00" in head.rstrip(b"\x00") or head.startswith(b"%PDF"):
            raise InputError(f"{name} is not a table. Smoltline reads CSV, TSV, text, xlsx and xls files.")
    try:
        return data.decode(encoding or "utf-8"), ()
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise InputError(f"{name} cannot be read as {encoding} text: {error}.") from error
    mended = data.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", mended)) > 2 * mended.count("\ufffd"):
        return mended, ("A few characters are damaged, and are shown as \ufffd. Check accented names.",)
    encoding = _code_page(data)
    return data.decode(encoding, "replace"), (
        f"The text is not Unicode, and was read as {encoding}. Check accented names.",
    )


def _code_page(data: bytes) -> str:
    # A few accents among plain letters are too little for a detector, and are nearly always Western.
    sample = data[:200_000]
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def split_text(name: str, text: str, delimiter: str = "") -> Grid:
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS + _SPARE_ROWS:
        raise too_many_rows(name)
    if any(chr(code) in text for code in _INVISIBLE):
        text = text.translate(_INVISIBLE)
    text = text.replace("\r\r\n", "\n")
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    delimiter = delimiter or _delimiter(text[:100_000].splitlines()[:400])
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    elif '" ' in text:
        text = re.sub(f'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    if "#" in text:  # a stray quotation mark in a comment must not swallow the rows below
        text = re.sub(r"(?m)^# .*", lambda comment: comment[0].replace('"', "'"), text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0

    def stripped() -> Iterable[list[str]]:
        nonlocal done
        for row in reader:
            done += 1
            yield list(map(str.strip, row))

    try:
        return Grid(name, collect_rows(name, stripped(), lines), delimiter)
    except csv.Error as error:
        raise InputError(
            f"{name}, row {done + 1:,}: a quotation mark is not closed, or a cell is far too long."
        ) from error


def _delimiter(lines: list[str]) -> str:
    """The separator that splits most lines evenly. Commas come late, as they also mark decimals."""
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines if line.strip() and not line.startswith("# ")]
    even = {}
    for candidate in "\t;|,":
        counts = Counter(line.count(candidate) for line in lines if candidate in line)
        even[candidate] = max(counts.values(), default=0)
    best = max(even.values())
    spaced = Counter(len(line.split()) for line in lines if " " in line.strip())
    if max(spaced.values(), default=0) > max(best, 0.6 * len(lines)) and best < len(lines):
        return " " if best < 0.5 * len(lines) or even[","] == best else max(even, key=even.__getitem__)
    return next((candidate for candidate, count in even.items() if count and count >= 0.7 * best), "\t")
