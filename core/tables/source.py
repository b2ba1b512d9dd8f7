"""Opening a file or the clipboard, by what it holds and not by its name. No cell is interpreted here."""

import re
from dataclasses import replace
from pathlib import Path

from core.base.errors import InputError
from core.base.files import read_limited
from core.tables.decoding import decode
from core.tables.delimited import split_text
from core.tables.grid import Grid, Source
from core.tables.web_page import open_web_page

MAX_FILE_MB = 200
_MARKUP = re.compile(
    r"\ufeff?\s*(?:<(?:[!?]|html|head|meta|body|table|style|div)|MIME-Version:)", re.IGNORECASE
)
_JSON = re.compile(r'\ufeff?\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')


def open_source(path: str | Path, encoding: str = "") -> Source:
    path = Path(path)
    data = read_limited(path, MAX_FILE_MB)
    if encoding and data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path.name} is a workbook, so it has no text encoding to choose.")
    # The workbook libraries are slow to import.
    if data.startswith(b"PK\x03\x04"):
        from core.tables.xlsx import open_xlsx

        return open_xlsx(path.name, data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from core.tables.xls import open_xls

        return open_xls(path.name, data)
    text, notes = decode(path.name, data, encoding)
    del data  # it may be large
    if _MARKUP.match(text):
        return open_web_page(path.name, text, notes)
    if _JSON.match(text):
        raise InputError(
            f"{path.name} is JSON, which is not a table. Download it again as CSV or as a workbook. "
            "If it is a Smoltline project, use File > Open."
        )
    return text_source(path.name, text, notes)


def text_source(name: str, text: str, notes: tuple[str, ...] = (), delimiter: str = "") -> Source:
    grid: Grid = replace(split_text(name, text, delimiter), notes=notes)
    return Source(name, ("",), lambda _: grid)
