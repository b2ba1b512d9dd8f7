"""Input files of ForecastR, as its `prepData` reads them (github.com/SalmonForecastR/ForecastR-Package).

A row is a run year and an age class, which is "Total" if the fish were not aged. The first row alone names the
stock, the year to forecast, and the kind of abundance, which picks one of the columns `Average_...`. Rows from
the year to forecast on carry only covariates and predictors, such as releases.
"""

from dataclasses import replace
from itertools import zip_longest

from core.base.wording import quoted
from core.tables.ages import INCLUDES_CATCH
from core.tables.cells import header_words
from core.tables.grid import Grid
from core.tables.numbers import is_missing
from core.tables.sheet import Sheet

_SIGNATURE = ("stock_name", "stock_abundance", "forecasting_year", "run_year")


def _place(headers: tuple[str, ...], name: str) -> int | None:
    return next((i for i, header in enumerate(headers) if header_words(header) == header_words(name)), None)


def _first(sheet: Sheet, name: str) -> str:
    place = _place(sheet.headers, name)
    cells = () if place is None else sheet.columns[place]
    return next((text for text in cells if not is_missing(text)), "")


def abundance_column(sheet: Sheet) -> int | None:
    """The column that a ForecastR file names as its fish; None for any other sheet."""
    kind = _first(sheet, "stock_abundance")
    return _place(sheet.headers, f"average {kind}") if kind else None


def describing_headers(sheet: Sheet) -> tuple[str, ...]:
    """Those of a ForecastR file's columns that are read to understand the others."""
    places = (_place(sheet.headers, name) for name in _SIGNATURE if abundance_column(sheet) is not None)
    return tuple(sheet.headers[place] for place in places if place is not None)


def _notes(sheet: Sheet) -> list[str]:
    kind = " ".join(header_words(_first(sheet, "stock_abundance")))
    notes = [f"A ForecastR file: the {kind or 'returns'} of {quoted(_first(sheet, 'stock_name'))}."]
    if kind and kind != "escapement":
        notes.append(f"The {kind} includes {INCLUDES_CATCH}, so it is more than reached the hatchery.")
    return notes


def recognise(grid: Grid) -> Sheet | None:
    headers = tuple(grid.rows[0]) if grid.rows else ()
    if not set(_SIGNATURE) <= {header.lower() for header in headers}:
        return None
    numbers = [number for number, row in enumerate(grid.rows, 1) if number > 1 and any(row)]
    columns = list(zip_longest(headers, *(grid.rows[number - 1] for number in numbers), fillvalue=""))
    named = [cells for cells in columns if cells[0]]
    unnamed = zip(numbers, *(cells[1:] for cells in columns[len(headers) :]), strict=True)
    sheet = Sheet(
        name=grid.name,
        header_row=1,
        headers=tuple(cells[0] for cells in named),
        columns=tuple(cells[1:] for cells in named),
        row_numbers=numbers,
        left_out={},
        overlong=frozenset(number for number, *extra in unnamed if any(extra)),
        delimiter=grid.delimiter,
        notes=grid.notes,
    )
    return _without_future(replace(sheet, notes=(*sheet.notes, *_notes(sheet))))


def _without_future(sheet: Sheet) -> Sheet:
    """ForecastR ignores any fish in the year to forecast or after it, so a 0 there is only a placeholder."""
    fish, run_year = abundance_column(sheet), _place(sheet.headers, "run_year")
    first_unknown = _first(sheet, "forecasting_year")
    if fish is None or run_year is None or not first_unknown.isdecimal():
        return sheet
    kept = tuple(
        "" if year.isdecimal() and int(year) >= int(first_unknown) and not is_missing(text) else text
        for year, text in zip(sheet.columns[run_year], sheet.columns[fish], strict=True)
    )
    if kept == sheet.columns[fish]:
        return sheet
    note = f"Fish from {first_unknown} on are not read, as the file gives that as the year to forecast."
    columns = (*sheet.columns[:fish], kept, *sheet.columns[fish + 1 :])
    return replace(sheet, columns=columns, notes=(*sheet.notes, note))
