"""What a sheet calls the groups that are compared. A control and a poison are not two stocks."""

import re
from typing import NamedTuple

from core.base.rows import Rows
from core.trial.rows import header_of


class Noun(NamedTuple):
    one: str
    many: str


_STOCK, _TREATMENT = Noun("stock", "stocks"), Noun("treatment", "treatments")
_NOUNS = {
    "stock": _STOCK,
    "treatment": _TREATMENT,
    "treat": _TREATMENT,
    "trt": _TREATMENT,
    "diet": Noun("diet", "diets"),
    "vaccine": Noun("vaccine", "vaccines"),
    "strain": Noun("strain", "strains"),
    "family": Noun("family", "families"),
    "sire": Noun("sire", "sires"),
}


def noun_of(rows: Rows, role: str) -> Noun:
    words = (*re.findall("[a-z]+", header_of(rows, role).lower()), role)
    return next((_NOUNS[word] for word in words if word in _NOUNS), _STOCK)
