"""A table of results, described once for the screen, the clipboard, files and the report."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from core.base.wording import number


@dataclass(frozen=True, eq=False)
class ResultTable:
    name: str
    headers: tuple[str, ...]
    columns: tuple[Any, ...]
    note: str = ""
    in_report: bool = True
    to_fill_in: bool = (
        False  # a sheet to write on: a full report prints it whole, ruled, with its empty columns
    )

    @classmethod
    def of(
        cls, name: str, columns: Mapping[str, Any], note: str = "", *, in_report: bool = True
    ) -> "ResultTable":
        return cls(name, tuple(columns), tuple(columns.values()), note, in_report)

    @classmethod
    def of_rows(
        cls, name: str, headers: Sequence[str], rows: Sequence[Sequence[Any]], note: str = ""
    ) -> "ResultTable":
        return cls(name, tuple(headers), tuple([row[i] for row in rows] for i in range(len(headers))), note)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def value(self, row: int, column: int) -> Any:
        """A plain Python value, or None where there is none."""
        return _plain(self.columns[column][row])

    def rows(self) -> Iterator[list[Any]]:
        return map(list, zip(*map(_plain_column, self.columns), strict=True))

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        if self.headers[column] == "p" and value is not None:
            return "< 0.0001" if value < 0.0001 else f"{value:.4f}"
        if (
            type(value) is int
            and 1_000 <= value < 10_000
            and not _is_year(self.headers[column], self.columns[0][row])
        ):
            return f"{value:,}"
        return cell_text(value)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _plain_column(cells: Any) -> Iterable[Any]:
    if not isinstance(cells, np.ndarray):
        return map(_plain, cells)
    if cells.dtype.kind != "f":
        return map(_plain, cells.tolist())
    values = cells.astype(object)
    values[~np.isfinite(cells)] = None
    return values


def _is_year(header: str, row_label: object) -> bool:
    return any(str(text).lower().endswith("year") for text in (header, row_label)) and "last year" not in str(
        row_label
    )


def cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value, 4)
    if isinstance(value, int):
        return f"{value:,}" if abs(value) >= 10_000 else str(value)  # years take no comma
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    return str(value)
