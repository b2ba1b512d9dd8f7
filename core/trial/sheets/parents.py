"""Headers for the parents that mean it only as a pair. Alone, "FID" is a family and "Mor" a mortality."""

from core.tables.cells import plain_words
from core.tables.sheet import Sheet

_PAIRS = (
    ("pat", "mat"),
    ("pid", "mid"),
    ("fid", "mid"),  # after those, as PLINK writes the family's FID beside them
    ("sid", "did"),
    ("fa", "mo"),
    ("dad", "mom"),
    ("dad", "mum"),
    ("dadid", "momid"),
    ("pere", "mere"),
    ("padre", "madre"),
    ("far", "mor"),
    ("vater", "mutter"),
)


def paired_parents(sheet: Sheet) -> dict[int, str]:
    places = {"".join(plain_words(header)): place for place, header in enumerate(sheet.headers)}
    for sire, dam in _PAIRS:
        if sire in places and dam in places:
            return {places[sire]: "sire", places[dam]: "dam"}
    return {}
