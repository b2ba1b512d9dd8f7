"""The columns of sires and dams, as pedigree programs and scripts write them."""

from collections.abc import Mapping

from core.base.wording import quoted
from core.tables.cells import plain_words
from core.tables.sheet import Sheet

# These mean the parents only as a pair. Alone, "FID" is a family and "Mor" a mortality.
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


def with_parents_as_tagged(sheet: Sheet, roles: Mapping[int, str], tag_role: str) -> Sheet:
    """pandas writes fish 7 as 7.0 in a column that has blanks, as one of parents has for the founders."""
    parents = [place for place, role in roles.items() if role in ("sire", "dam")]
    tags = {
        text for place, role in roles.items() if parents and role == tag_role for text in sheet.columns[place]
    }
    for place in parents if tags else ():
        cells = sheet.columns[place]
        pointed = {text: text[:-2] for text in set(cells) - tags if text.endswith(".0")}
        if known := sorted(text for text, whole in pointed.items() if whole in tags):
            note = (
                f"In {quoted(sheet.headers[place])}, "
                f"{known[0]} is the fish tagged {pointed[known[0]]}, and so on."
            )
            sheet = sheet.with_column(place, [pointed.get(text, text) for text in cells]).with_note(note)
    return sheet
