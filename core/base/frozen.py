"""Frozen dataclasses that are made when first used.

Python compiles several methods for each dataclass. For all the analyses' results that took an eighth of the
start, though a sitting uses few of them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T", bound=type)
_waiting: dict[type, dict[str, bool]] = {}
_making = Lock()


def _new(cls: type, *_: Any, **__: Any) -> object:
    if any(map(_waiting.__contains__, cls.__mro__)):
        with _making:
            for kind in filter(_waiting.__contains__, reversed(cls.__mro__)):
                dataclass(frozen=True, **_waiting[kind])(kind)
                del _waiting[kind]
    return object.__new__(cls)


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def frozen(*, eq: bool = False, kw_only: bool = False) -> Callable[[T], T]:
    """As `dataclass(frozen=True)`. Most results hold arrays, so they are compared by identity unless `eq`.

    A subclass must be decorated so too, and `dataclasses.fields` needs an instance.
    """

    def put_off(cls: T) -> T:
        _waiting[cls] = {"eq": eq, "kw_only": kw_only}
        cls.__new__ = staticmethod(_new)  # type: ignore[method-assign,assignment]
        return cls

    return put_off
