"""Moving a point of a curve or band, without letting it cross its neighbours."""

import math

from core.base.figure import Handles
from core.base.parameters import TableSpec
from core.base.table import Table

_BAND = ("lower", "middle", "upper")


def dragged(table: Table, spec: TableSpec, handles: Handles, point: int, x: float, y: float) -> Table:
    def number(role: str, row: int) -> float:
        cell = table.cells(role)[row]
        return cell if isinstance(cell, float) else math.nan

    def allowed(role: str, value: float) -> float:
        column = spec.column(role)
        value = round(value) if column.kind == "whole" else float(f"{value:.3g}")
        return float(
            min(
                max(value, -math.inf if column.low is None else column.low),
                math.inf if column.high is None else column.high,
            )
        )

    row, xs = handles.rows[point], [-math.inf, *(number(handles.x_role, own) for own in handles.rows), math.inf]
    x, y = allowed(handles.x_role, x), allowed(handles.y_role, y)
    if not xs[point] < x < xs[point + 2]:
        x = xs[point + 1]
    if handles.y_role in _BAND:
        if handles.x_role == "input" and 0 in (x, xs[point + 1]):
            return table  # no fish come from none
        place = _BAND.index(handles.y_role)
        y = min(
            [
                max([y, *(number(role, row) for role in _BAND[:place])]),
                *(number(role, row) for role in _BAND[place + 1 :]),
            ]
        )
    return table.with_cells(row, {handles.x_role: [x], handles.y_role: [y]})
