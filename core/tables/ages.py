"""Ages of salmon, as people write them in a header or a cell.

Total age is the year of return less the brood year. European notation, 1.3, gives the winters in fresh water
and at sea, and omits the winter as an egg, so the total is 1 + 3 + 1. Gilbert-Rich notation, 5₂, gives the
total age first and then the age at going to sea. An ocean age, 2-salt, gives only the winters at sea.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from core.base.wording import quoted
from core.tables.cells import header_words, plain_words
from core.tables.header_units import without_scale
from core.tables.questions import Ambiguous, Question, answer_to

OLDEST = 9
JACKS, ADULTS, UNAGED, ALL_AGES = "jacks", "adults", "unaged", "total"
INCLUDES_CATCH = "fish that were caught"  # the results look for this in the account of an import
NOTATION = "notation"
NOTATION_HELP = "how ages such as 42 or 4.2 are written: gilbert-rich or european"
SMOLT_AGE = "smolt-age"
SMOLT_AGE_HELP = "for ocean ages such as 2-salt, the age of the smolts: 0 (subyearlings), 1 (yearlings), 2 or 3"
SEA_WORDS = frozenset({"ocean", "oceans", "salt", "salts", "saltwater", "sea", "sw", "marine"})
YEAR_ABROAD = frozenset({"annee", "ano", "anio", "ar", "jahr"})  # as `plain_words` spells them
_AT_SEA = "sea"  # ends the code of an ocean age
_SEA_CLASSES = {"grilse": "1", "msw": "2"}
_SMOLTS = ("Subyearlings", "Yearlings", "Two-year-olds", "Three-year-olds")
SHARE_WORDS = frozenset(
    {"percent", "percentage", "pct", "prop", "proportion", "share", "fraction", "composition", "comp", "p"}
)
SEX_WORDS = frozenset({"male", "males", "female", "females", "m", "f", "bucks", "hens", "cocks"})
PART_WORDS = SEX_WORDS | {"hatchery", "wild", "natural", "marked", "unmarked", "clipped", "unclipped"}
FISH_WORDS = frozenset(
    {
        "spawners",
        "escapement",
        "esc",
        "returns",
        "return",
        "returned",
        "returning",
        "recruits",
        "recruit",
        "rec",
        "ret",
    }
    | {"r", "fish", "count", "counts", "number", "no", "n", "total", "run", "rack", "trap", "weir", "of", "at"}
)
_AGE_WORDS = frozenset(
    {"age", "ages", "aged", "class", "year", "years", "yr", "yrs", "y", "yo", "o", "old", "olds", "a", "x", "s"}
    | {"gr", "gilbert", "rich", "european", "euro", "ans", "edad", "anos", "ar", "jahre"}
)
_CLASSES = {
    JACKS: {"jack", "jacks", "jill", "jills", "j", "jk"},
    ADULTS: {"adult", "adults"},
    UNAGED: {"unknown", "unk", "unaged", "unreadable", "regenerated", "regen", "undetermined"},
}
_KNOWN_WORDS = _AGE_WORDS.union(FISH_WORDS, SHARE_WORDS, PART_WORDS, *_CLASSES.values())
# Beside "age", these say that a column holds something other than fish by total age.
_OTHER_MEASURES = frozenset(
    {
        "length",
        "fl",
        "weight",
        "mean",
        "average",
        "avg",
        "fecundity",
        "se",
        "sd",
        "cv",
        "survival",
        "sar",
        "rate",
    }
    | {"freshwater", "smolt", "smolts", "fry", "forecast", "predicted", "mini"}
)
_NUMBER_WORDS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8, "nine": 9}
_BROOD_YEARS = ("by", "brood", "cohort", "yearclass", "parentyear", "cohorte", "anneedeponte", "arsklasse")
_SUBSCRIPTS = {ord("₀") + digit: f"sub{digit}" for digit in range(10)}
_CODE = re.compile(r"\d+(?:(?:[.,_]| ?sub ?)\d+)?")
_TWO_PARTS = re.compile(r"(\d)([._]|sub|)(\d)")


class AgeLabel(NamedTuple):
    code: str  # "3", "1.3", "4sub2", "2sea", or one of JACKS, ADULTS, UNAGED and ALL_AGES
    words: frozenset[str]  # the rest of the text

    @property
    def is_plain(self) -> bool:
        """Whether nothing else in the text could change what was counted, as "catch" would."""
        return self.words <= _KNOWN_WORDS

    @property
    def is_number(self) -> bool:
        return self.code[0].isdigit()

    @property
    def is_at_sea(self) -> bool:
        return self.code.endswith(_AT_SEA)


def _ocean_label(codes: list[str], words: frozenset[str]) -> AgeLabel | None:
    """Of "2-salt", "Ocean age 2", "2SW" or "Grilse"; but not of "Ocean catch, age 3"."""
    spelled = _SEA_CLASSES | {"one": "1"}
    codes = codes or [spelled[word] for word in words if word in spelled]
    rest = words - {*SEA_WORDS, *spelled, "winter", "winters"}
    is_an_age = len(codes) == 1 and len(codes[0]) == 1 and rest <= _KNOWN_WORDS
    return AgeLabel(codes[0] + _AT_SEA, rest) if is_an_age else None


def age_label(text: str) -> AgeLabel | None:
    """The age in a text such as "Age-3", "3 yr", "r3", "1.3" or "Jacks"; None if it names none."""
    text = without_scale(re.sub(r" \[\d+\]$", "", text)).translate(_SUBSCRIPTS)
    text = re.sub(r"(?<=\d)\((\d)\)", r"sub\1", text)
    text = re.sub(r"(?<=\d)\s*\(.*\d.*\)", "", text)  # the same age again, as in "Age 4 (1.2)"
    codes, words = _CODE.findall(text), frozenset(plain_words(_CODE.sub(" ", text)))
    if spelled := words & _NUMBER_WORDS.keys():
        codes += [str(_NUMBER_WORDS[word]) for word in spelled]
        words -= spelled
    if words & _OTHER_MEASURES:
        return None
    if words & {*SEA_WORDS, *_SEA_CLASSES}:
        return _ocean_label(codes, words)
    if len(codes) == 1 and not re.match(r"\d{3}", codes[0]) and (words <= _KNOWN_WORDS or "age" in words):
        return AgeLabel(codes[0].replace(",", ".").replace(" ", ""), words)
    classes = [name for name, spellings in _CLASSES.items() if words & spellings]
    if len(classes) == 1 and words <= _KNOWN_WORDS:
        return AgeLabel(classes[0], words)
    if classes == [JACKS, ADULTS] or (words & {"total", "all"} and words <= {"total", "all", "age", "ages"}):
        return AgeLabel(ALL_AGES, words)
    return None


def _is_gilbert_rich(pairs: list[re.Match[str]], title: str, answers: Mapping[str, str]) -> bool:
    words = set(header_words(title))
    if any(pair[2] == "sub" for pair in pairs) or words & {"gr", "gilbert"}:
        return True
    if answers.get(NOTATION) in ("gilbert-rich", "european"):
        return answers[NOTATION] == "gilbert-rich"
    possible = all(1 <= int(pair[3]) <= int(pair[1]) for pair in pairs)
    # Few salmon spend three winters in fresh water, so 2.1 and 2.2 alone are European.
    if words & {"european", "euro"} or not possible or all(pair[1] < "3" for pair in pairs):
        return False
    if all(pair[2] == "_" for pair in pairs):
        return True
    text, first, _, second = pairs[0].group(0, 1, 2, 3)
    raise Ambiguous(
        Question(
            NOTATION,
            f"In {quoted(title)}, the age {text} could be in Gilbert-Rich or in European notation.",
            {
                "gilbert-rich": f"Gilbert-Rich: total age {first}",
                "european": f"European: total age {int(first) + int(second) + 1}",
            },
        )
    )


def _is_two_part(pair: re.Match[str]) -> bool:
    """Not 3.0 or 03, which may be a plain 3; and not 10, which is more likely a slip."""
    return pair[3] != "0" and pair.group(1, 2) != ("0", "")


def _from_ocean_ages(codes: list[str], title: str, answers: Mapping[str, str]) -> tuple[dict[str, int], str]:
    """Total age is the smolt's age, the winters at sea, and the winter as an egg."""
    winters = int(min(codes)[0])
    question = Question(
        SMOLT_AGE,
        f"The ages in {quoted(title)} count only the winters at sea. How old were the fish as smolts?",
        {
            str(age): f"{name}: {winters}-ocean fish return in brood year + {age + winters + 1}"
            for age, name in enumerate(_SMOLTS)
        },
    )
    smolt_age = int(answer_to(question, answers))
    ages = {code: smolt_age + int(code[0]) + 1 for code in codes}
    note = (
        f"All fish went to sea as {_SMOLTS[smolt_age].lower()}, as you said, so ocean age {winters} is total "
        f"age {ages[min(codes)]}."
    )
    return ages, note + (" MSW is taken as two winters at sea." if "msw" in header_words(title) else "")


def total_ages(codes: Collection[str], title: str, answers: Mapping[str, str]) -> tuple[dict[str, int], str]:
    """The total age of each code that has one, and a note on the notation if it is not plain.

    The codes of one column, or of one row of headers, share a notation. Raises `Ambiguous` if it is in doubt.
    """
    if at_sea := [code for code in codes if code.endswith(_AT_SEA)]:
        ages, note = _from_ocean_ages(at_sea, title, answers)
        return {code: age for code, age in ages.items() if age <= OLDEST}, note
    pairs = [pair for code in dict.fromkeys(codes) if (pair := _TWO_PARTS.fullmatch(code))]
    telling = list(filter(_is_two_part, pairs))
    if sum(pair[2] == "" for pair in telling) * 2 < len(set(codes)):  # a stray 33 among plain ages is a slip
        telling = [pair for pair in telling if pair[2]]
    whole = {code: int(float(code)) for code in codes if re.fullmatch(r"\d+(?:\.0+)?", code)}
    if not telling:
        ages, note = whole, ""
    elif _is_gilbert_rich(telling, title, answers):
        ages = whole | {pair[0]: int(pair[1]) for pair in pairs}
        note = f"Ages are read in Gilbert-Rich notation: {telling[0][0]} is total age {telling[0][1]}."
    else:
        # A spreadsheet shows 1.0 as 1. Any larger whole number is in some other notation, and is not read.
        ages = {code: age + 1 for code, age in whole.items() if age <= 2}
        ages |= {pair[0]: int(pair[1]) + int(pair[3]) + 1 for pair in pairs}
        note = f"Ages are read in European notation: {telling[0][0]} is total age {ages[telling[0][0]]}."
    return {code: age for code, age in ages.items() if 1 <= age <= OLDEST}, note


def agrees(parts: float, total: float, count: int) -> bool:
    """Whether `count` numbers, each of them rounded, that add up to `parts` can be said to make `total`."""
    return abs(parts - total) <= max(0.005 * total, min((count + 1) / 2, 0.05 * total))


def is_whole(parts: float) -> bool:
    """Whether rounded shares or percentages with this sum account for all the fish."""
    return abs(parts - 1) <= 0.031 or abs(parts - 100) <= 3.1


def is_brood_year(header: str) -> bool:
    name = "".join(plain_words(header))
    return name in _BROOD_YEARS or name.startswith(("broody", "yearofbrood"))


def age_columns(headers: Sequence[str], places: Iterable[int]) -> dict[int, AgeLabel]:
    """Of these columns, those that together count each age once.

    Total ages are taken before ocean ages, counts before shares, and an age's own total before its parts, such
    as males and females.
    """

    def rank(label: AgeLabel) -> tuple[bool, bool]:
        return not label.is_plain, bool(label.words & SHARE_WORDS)

    labels = {place: label for place in sorted(places) if (label := age_label(headers[place]))}
    labels = {place: label for place, label in labels.items() if label.code != ALL_AGES}
    has_total_ages = any(label.is_number and not label.is_at_sea for label in labels.values())
    if has_total_ages or len({label.code for label in labels.values()}) < 2:  # grilse alone are not the run
        labels = {place: label for place, label in labels.items() if not label.is_at_sea}
    aged = [label for label in labels.values() if label.is_number] or labels.values()
    best = min(map(rank, aged), default=None)
    labels = {place: label for place, label in labels.items() if rank(label) == best}
    if len({label.words - _KNOWN_WORDS for label in labels.values()}) > 1:
        return {}  # such as the catch and the broodstock at each age: the user must say which
    found: dict[int, AgeLabel] = {}
    for code in dict.fromkeys(label.code for label in labels.values()):
        own = [place for place, label in labels.items() if label.code == code]
        whole = [place for place in own if not labels[place].words & (PART_WORDS | {"jill", "jills"})]
        jills = [place for place in own if labels[place].words & {"jill", "jills"}]
        found |= {place: labels[place] for place in ([whole[0], *jills] if whole else own)}
    return dict(sorted(found.items()))
