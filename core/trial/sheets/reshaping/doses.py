"""Doses such as "10 mg/L", "Control" and "<0.05", as plain numbers in one unit."""

from collections.abc import Sequence

from core.base.errors import InputError
from core.base.parameters import Param
from core.base.wording import listed, quoted
from core.tables.cells import Reader, header_words
from core.tables.numbers import StoredNumber, is_missing
from core.trial.columns import DOSES
from core.trial.dose_words import (
    dose_unit_in,
    has_dose_unit,
    is_dose,
    log_base,
    names_a_dose,
    read_doses,
    unlogged,
)
from core.trial.sheets.reshaping.work import Work


def plain_doses(work: Work) -> None:
    places = [place for role in DOSES if (place := work.place(role)) is not None]
    units = _unit_column(work) if places else None
    if not places:
        _note_stray_labels(work)
    for place in places:
        texts: Sequence[str] = work.sheet.columns[place]
        if units:
            texts = [
                whole if has_dose_unit(whole := f"{text} {unit}") else text
                for text, unit in zip(texts, units, strict=True)
            ]
        header = work.sheet.headers[place]
        if base := log_base(header):
            logs = Reader(answers=work.plan.answers).read(texts, Param(header, ""))
            texts = [
                StoredNumber(unlogged(log, base)) if isinstance(log, float) else str(log or "") for log in logs
            ]
            work.notes.append(f"{quoted(header)} holds logarithms, which are turned back into doses.")
        work.rewrite(place, as_numbers(work, texts, header))


def _note_stray_labels(work: Work) -> None:
    """Labels under "Conc" serve as doses only if all of them are."""
    place = work.place("group")
    if place is None or not names_a_dose(work.sheet.headers[place]):
        return
    labels = set(work.sheet.columns[place]) - {""}
    if (strays := sorted(text for text in labels if not is_dose(text))) and 2 * len(strays) < len(labels):
        work.notes.append(
            f"In {quoted(work.sheet.headers[place])}, {quoted(strays[0])} is not a dose. "
            "Until it is corrected or "
            "left out, the column only names the groups, and gives no LC50."
        )


def _unit_column(work: Work) -> tuple[str, ...] | None:
    for place, header in enumerate(work.sheet.headers):
        if place not in work.roles and header_words(header)[-1:] in (["unit"], ["units"]):
            units = {text for text in set(work.sheet.columns[place]) if not is_missing(text)}
            if units and all(has_dose_unit(f"1 {unit}") for unit in units):
                return work.consume(place)
    return None


def as_numbers(work: Work, texts: Sequence[str], header: str) -> list[str]:
    """Plain numbers are left to the general reader, which asks about a doubtful comma."""
    stated = dose_unit_in(header)
    try:
        written = read_doses(texts, stated or work.settings.get("trial.dose_unit", ""))
    except ValueError as reason:
        raise InputError(f"{work.sheet.name}, {quoted(header)}: {reason}") from None
    if written.unit and not stated:
        work.settings["trial.dose_unit"] = written.unit
    words = [text for text in written.values if not text[0].isdigit() and text[0] not in ".,"]
    if words:
        work.notes.append(f"In {quoted(header)}, {listed(map(quoted, words), 3, 'or')} is a dose of 0.")
    plain = {
        text: StoredNumber(value)
        for text, value in written.values.items()
        if text in words or has_dose_unit(text)
    }
    return [plain.get(text, text) for text in texts]
