"""What a page rests on: the user's values, an example's, or a mix. Found without computing the page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from core.base.fields import declaration_at, value_at
from core.base.page import Page
from core.base.parameters import NUMERIC_KINDS, Param, TableSpec
from core.base.wording import listed
from core.project.borrowing import default_lender, is_assumed, is_records, is_users, lender_of, mark_on
from core.project.links import LINKS
from core.project.model import BASELINE, DEFAULTS, Project, everyday_paths, page_paths
from core.project.scenarios import under

Kind = Literal["own", "mixed", "example", "empty"]


@dataclass(frozen=True, kw_only=True)
class Basis:
    kind: Kind = "empty"
    borrowed: tuple[str, ...] = ()  # an example's values, in the user's words
    assumed: tuple[str, ...] = ()  # values with no source but our judgement. They leave `kind` as it is
    sentence: str = "Nothing has been entered on this page."  # names the borrowed values
    paths: tuple[str, ...] = ()  # of the borrowed values
    waiting: bool = False  # in a new study, the page holds an example that the user has not asked for

    @property
    def assumptions(self) -> str:
        """The sentence that names the assumed values, if there are any."""
        return f"Assumed values: {listed(self.assumed, 99)}." if self.assumed else ""

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "borrowed": list(self.borrowed),
            "assumed": list(self.assumed),
            "sentence": self.sentence,
        }


def paths_in_effect(page: Page, project: Project) -> list[str]:
    """What the page reads. An input that follows a link gives way to the inputs of the link's source."""
    paths = dict.fromkeys(page_paths(page))
    waiting = [link for link in LINKS if link.is_on(project)]
    linked = {path for link in waiting for path in link.targets}
    while link := next((link for link in waiting if link.targets[0] in paths), None):
        waiting.remove(link)
        paths |= dict.fromkeys(link.reads(project))  # which may follow a link in their turn
    return [path for path in paths if path not in linked and project.has_effect(path)]


def _is_evidence(path: str, modelled: Iterable[str]) -> bool:
    """Whether a value here describes the user's fish or water, and is not just a way to analyse or show it."""
    declaration, default = declaration_at(DEFAULTS, path), value_at(DEFAULTS, path)
    if isinstance(declaration, TableSpec):
        return not len(default) or bool(lender_of(DEFAULTS, path))
    is_measure = declaration.kind in NUMERIC_KINDS and declaration.kind != "whole"
    return bool(default_lender(path)) or (is_measure and path in modelled)


def _lacks_records(page: Page, project: Project) -> bool:
    if page.stood_in_for and page.stood_in_for(getattr(project, page.analysis)):
        return False
    tables = [path for path in everyday_paths(page) if is_records(path) and project.has_effect(path)]
    return bool(tables) and not any(len(value_at(project, path)) for path in tables)


def _in_words(project: Project, path: str) -> str:
    declaration = declaration_at(project, path)
    if not isinstance(declaration, Param):
        return f"{'part of ' if is_users(project, path) else ''}the table {declaration.label}"
    shown, value = project.shown_units(path), value_at(project, path)
    unit = "" if value is None else declaration.shown_unit(shown).symbol.removeprefix("rate")
    text = f"{declaration.text(value, shown) or declaration.blank} {unit}".strip().replace(" %", "%")
    return f"{declaration.label} ({text})"


def _assumption(project: Project, path: str, pages: Sequence[Page]) -> str:
    """One that comes through a link names its tab, as the page may have a Species of its own."""
    words, analysis = _in_words(project, path), path.partition(".")[0]
    if any(path in page_paths(page) or analysis == page.analysis for page in pages):
        return words
    return f"{project.label(analysis)}'s {words.removeprefix('the ')}"


def _awaits_a_model(pages: Sequence[Page], evidence: Iterable[str]) -> bool:
    """Records alone are no reason to run an example's model, where the page offers one of the user's own."""
    return all(page.presets for page in pages) and all(map(is_records, evidence))


def _lenders(project: Project, paths: list[str]) -> dict[str, str]:
    """By path. "Chilko sockeye of 1949–73" goes under "Chilko sockeye", if that is there too."""
    found = {path: lender for path in paths if (lender := lender_of(project, path))}
    names = sorted(set(found.values()), key=len)
    return {path: next(name for name in names if lender.startswith(name)) for path, lender in found.items()}


def _sentence(kind: Kind, lenders: dict[str, str], borrowed: dict[str, str]) -> str:
    if kind == "own":
        return "This rests on your own values."
    if kind == "example":
        return f"This is an example, not your data. It rests on {listed(dict.fromkeys(lenders.values()), 99)}."
    parts = (
        f"From {lender}: {listed((borrowed[path] for path in lenders if lenders[path] == lender), 99)}."
        for lender in dict.fromkeys(lenders.values())
    )
    return f"Some of these values are an example's, not yours. {' '.join(parts)}"


def basis_of_values(pages: Sequence[Page], project: Project) -> Basis:
    """Of pages that have the records they need, taken together, in a project as one scenario sees it."""
    paths = list(dict.fromkeys(path for page in pages for path in paths_in_effect(page, project)))
    everyday = {path for page in pages for path in everyday_paths(page)}
    lenders = _lenders(project, paths)
    is_model = any(default_lender(path) for path in paths)
    modelled = everyday if is_model else ()
    users = [path for path in paths if is_users(project, path)]
    evidence = [path for path in users if _is_evidence(path, modelled)]
    kind: Kind
    if lenders:
        kind = "mixed" if evidence else "example"
    else:
        kind = "own" if evidence or everyday.intersection(users) else "empty"
    is_unasked = project.starts_empty and not all(mark_on(project, path) for path in lenders)
    if is_unasked and (kind == "example" or _awaits_a_model(pages, evidence)):
        return Basis(waiting=True)
    if kind == "empty":
        return Basis()
    borrowed = {path: _in_words(project, path) for path in lenders}
    return Basis(
        kind=kind,
        borrowed=tuple(borrowed.values()),
        assumed=tuple(_assumption(project, path, pages) for path in paths if is_assumed(project, path)),
        sentence=_sentence(kind, lenders, borrowed),
        paths=tuple(lenders),
    )


def basis_of(page: Page, project: Project, scenario: str = BASELINE) -> Basis:
    """What the page rests on under a scenario. A page that cannot be computed may still have a basis."""
    project = under(project, scenario)
    found = basis_of_values([page], project)
    return Basis(waiting=found.waiting) if _lacks_records(page, project) else found
