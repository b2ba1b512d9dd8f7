"""The choices behind each table's latest import, so that it can be opened again."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a table is shown without the readers
    from core.tables.grid import Source
    from core.tables.imported import Imported
    from core.tables.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Choices:
    """All that the user settled in one import, so that it can be opened again as it was."""

    open_source: Callable[[str], Source]  # takes an encoding
    encoding: str
    sheet_name: str
    header_row: int | None
    headers: tuple[str, ...]
    plan: Plan
    holds: Mapping[int, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)


# The latest import into each table while the program runs, with the account that it left in the table.
_LATEST: dict[str, tuple[tuple[str, ...], Choices]] = {}


def remember(path: str, imported: Imported, choices: Choices) -> None:
    _LATEST[path] = (imported.table.account, choices)


def choices_behind(path: str, account: tuple[str, ...]) -> Choices | None:
    """The choices that gave a table this account, if they are still known."""
    own, choices = _LATEST.get(path, ((), None))
    return choices if own == account else None
