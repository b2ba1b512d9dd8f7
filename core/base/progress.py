"""Progress and cancellation for long work, without passing a callback through every function."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Watcher = Callable[[float | None], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(Exception):
    """Raised by a watcher to stop the work that it watches."""


def checkpoint(done: float | None = None) -> None:
    """Give the watcher, if there is one, the share done and a chance to cancel."""
    if watcher := _watcher.get():
        watcher(done)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def steps(items: Sequence[T]) -> Iterator[T]:
    for index, item in enumerate(items):
        checkpoint(index / len(items))
        yield item
