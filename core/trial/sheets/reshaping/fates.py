"""Words and codes for dead and alive, as plain flags."""

from collections.abc import Collection, Sequence

from core.base.wording import quoted
from core.tables.numbers import parse_number
from core.tables.plan import OPPOSITE
from core.tables.questions import Question
from core.trial.columns import FATES
from core.trial.sheets.fate_codes import OPTION as DIED_WHEN
from core.trial.sheets.fate_codes import are_flags, codes_in, read_fates, which_died, yes_means_died
from core.trial.sheets.layouts import wide_holds
from core.trial.sheets.reshaping.work import Work


def plain_fates(work: Work, named: Collection[int]) -> None:
    timed = bool({"time", "date"} & set(work.roles.values()))
    for place, role in list(work.roles.items()):
        if role.removeprefix(OPPOSITE) in FATES:
            yes_is_death = (role == "event") or role == f"{OPPOSITE}survived"
            header, texts = work.sheet.headers[place], work.sheet.columns[place]
            # Among families h2 is the same either way round. Among stocks, only times can show a mistake.
            is_safe = place in named or timed or bool({"sire", "family"} & set(work.roles.values()))
            is_censoring = place not in named and "cens" in header.lower()
            fated = read_fates(
                texts,
                header,
                work.plan.answers,
                yes_is_death=yes_is_death if is_safe and not is_censoring else None,
                timed=timed,
            )
            _check_against_times(work, place, fated.died)
            if is_censoring:
                _offer_the_reverse(work, header, codes_in(texts))
            work.roles[place] = role = role.removeprefix(OPPOSITE)
            work.rewrite(place, _as_flags(texts, fated.died, role))
            work.notes += filter(None, [fated.note])
    if (role := wide_holds(work.roles.values())) in FATES:
        _plain_scores(work, role)


def _offer_the_reverse(work: Work, header: str, codes: set[str]) -> None:
    """Under "Censor", some people write 1 for a death."""
    if codes == {"0", "1"} and yes_means_died(header) is False:
        answers = {code: f"Under {quoted(header)}, {code} means died" for code in ("0", "1")}
        work.assumptions.append(Question(DIED_WHEN, "Censoring", answers))


def _as_flags(texts: Sequence[str], died: dict[str, bool | None], role: str) -> list[str]:
    flags = {
        text: "" if fate is None else "1" if fate == (role == "event") else "0" for text, fate in died.items()
    }
    return [flags.get(text, text) for text in texts]


def _check_against_times(work: Work, place: int, died: dict[str, bool | None]) -> None:
    """If all the deaths are on the last day and the living are spread before it, the codes are reversed."""
    texts = work.sheet.columns[place]
    if (
        (time := work.place("time")) is None
        or not are_flags(codes_in(texts))
        or work.plan.answers.get(DIED_WHEN)
    ):
        return
    pairs = {
        (died.get(text), parse_number(when, "."))
        for text, when in set(zip(texts, work.sheet.columns[time], strict=True))
    }
    dead, alive = ({when for own, when in pairs if own is fate and when is not None} for fate in (True, False))
    if len(dead) == 1 and len(alive) >= 3 and max(alive) <= max(dead) and work.place("fish_id") is None:
        raise which_died(codes_in(texts), work.sheet.headers[place])


def _plain_scores(work: Work, role: str) -> None:
    places = work.block()
    columns = [work.sheet.columns[place] for place in places]
    every = [text for cells in columns for text in cells]
    fated = read_fates(
        every, work.sheet.headers[places[0]], work.plan.answers, yes_is_death=role == "event", timed=True
    )
    if fated.died.get("") is False:  # a mark on the day of death, and nothing after it
        rows = [
            [text or ("-" if any(row[:check]) else "") for check, text in enumerate(row)]
            for row in zip(*columns, strict=True)
        ]
        columns = list(zip(*rows, strict=True))
    for place, texts in zip(places, columns, strict=True):
        work.rewrite(place, _as_flags(texts, fated.died, role))
    work.notes += filter(None, [fated.note.replace(quoted(work.sheet.headers[places[0]]), "the checks", 1)])
