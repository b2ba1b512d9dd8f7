import copy
import dataclasses
from concurrent.futures import ThreadPoolExecutor

import pytest

import core.project.pages  # noqa: F401
from core.base import frozen as module
from core.base.frozen import frozen


def test_it_is_a_frozen_dataclass_from_its_first_use():
    @frozen(eq=True)
    class Tank:
        name: str
        deaths: list[int] = dataclasses.field(default_factory=list)

    @frozen(kw_only=True)
    class Raceway(Tank):
        depth_ft: float = 3.0

    assert not dataclasses.is_dataclass(Tank)
    raceway = Raceway("A", depth_ft=2.0)
    assert dataclasses.astuple(dataclasses.replace(raceway, name="B")) == ("B", [], 2.0)
    assert Tank("A") == copy.copy(Tank("A")) != Tank("B")
    with pytest.raises(dataclasses.FrozenInstanceError):
        raceway.name = "C"


def test_threads_may_be_first_together():
    kinds = [frozen()(type("Tank", (), {"__annotations__": {"fish": int}})) for _ in range(20)]
    with ThreadPoolExecutor(4) as pool:
        made = pool.map(lambda kind: kind(7).fish, [kind for kind in kinds for _ in range(4)])
    assert set(made) == {7}


def test_every_declaration_is_sound():
    for kind in list(module._waiting):
        assert dataclasses.is_dataclass(kind.__new__(kind))
    assert not module._waiting
