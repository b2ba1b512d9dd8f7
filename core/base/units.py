"""Units of display. Inputs are stored in one unit each, so switching never changes a stored value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

METRES_PER_FOOT = 0.3048
KM_PER_MILE = 1.609344


@dataclass(frozen=True)
class Unit:
    symbol: str
    shown: Callable[[Any], Any] = lambda stored: stored
    stored: Callable[[Any], Any] = lambda shown: shown
    spellings: tuple[str, ...] = ()


def _linear(symbol: str, factor: float, *spellings: str, offset: float = 0.0) -> Unit:
    return Unit(symbol, lambda x: x * factor + offset, lambda x: (x - offset) / factor, spellings)


def _rate_of(percent_lost: float) -> float:
    # A loss of 100% has no finite rate. This stand-in lies beyond every declared range.
    return float(-np.log1p(-percent_lost / 100)) if percent_lost < 100 else 999.0


# The first unit of each quantity is the stored one.
QUANTITIES: dict[str, tuple[Unit, ...]] = {
    "depth": (_linear("ft", 1, "ft", "feet"), _linear("m", METRES_PER_FOOT, "m", "metres", "meters")),
    "per_depth": (_linear("points/ft", 1), _linear("points/m", 1 / METRES_PER_FOOT)),
    "distance": (_linear("miles", 1, "miles", "mi"), _linear("km", KM_PER_MILE, "km")),
    "speed": (_linear("miles/day", 1, "miles", "mi"), _linear("km/day", KM_PER_MILE, "km")),
    "fish_length": (_linear("mm", 1, "mm"), _linear("in", 1 / 25.4, "inches"), _linear("cm", 0.1, "cm")),
    "temperature": (
        _linear("°C", 1, "c", "degc", "celsius"),
        _linear("°F", 1.8, "f", "degf", "fahrenheit", offset=32),
    ),
    "warming": (_linear("°C", 1), _linear("°F", 1.8)),
    "page": (_linear("cm", 1), _linear("in", 1 / 2.54)),
    "pressure": (
        _linear("mmHg", 1, "mmhg", "mm", "torr"),
        _linear("kPa", 101.325 / 760, "kpa"),
        _linear("mbar", 1013.25 / 760, "mbar", "hpa", "mb"),
        _linear("inHg", 1 / 25.4, "inhg", "inches"),
    ),
    "mortality": (
        Unit("rate"),
        Unit("%", lambda rate: -100 * np.expm1(-np.maximum(rate, -50)), _rate_of, ("percent", "pct")),
    ),
}

ShownUnits = Mapping[str, str]  # quantity -> symbol


def unit_of(quantity: str, shown: ShownUnits) -> Unit:
    units = QUANTITIES[quantity]
    return next((unit for unit in units if unit.symbol == shown.get(quantity)), units[0])


def arcsine_degrees(share: Any) -> Any:
    return np.degrees(np.arcsin(np.sqrt(share)))
