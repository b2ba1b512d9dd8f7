"""Inputs that follow another analysis's result."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache, lru_cache
from typing import Any

from core.base.errors import InputError, Remedy
from core.base.fields import declaration_at, leaves, place_of, validate, value_at, with_values
from core.base.page import Page
from core.base.wording import number, percent
from core.gas.exposure import release_survival
from core.gas.inputs import GasInputs
from core.gas.pool import analyse_route, pass_pool, route_survival
from core.gas.safety import TOO_HOPEFUL
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import is_programme
from core.hatchery.stock import other_smolt_mortality
from core.heritability.estimate import estimated
from core.project import programme_links
from core.project.analyses import ANALYSES
from core.project.followed import Followed, cautions_from
from core.project.model import BASELINE, GAS_SOURCES, Project, page_paths
from core.project.scenarios import under
from core.tables.cells import cell_fault
from core.water_quality.fish_wildlife import indexed
from core.water_quality.forecast import mortality_at

_SHALLOW = (
    "The survival is for shallow water, where the model underrates deaths. These returns are too hopeful."
)


@dataclass(frozen=True)
class Link:
    switch: str  # the path of the flag that turns it on
    source: str
    _: KW_ONLY
    targets: tuple[str, ...]
    reads: Callable[[Project], tuple[str, ...]]  # the paths that its source rests on
    follow: Callable[[Project], Followed]
    has_source: Callable[[Project], bool] = lambda project: True  # until it has, the link waits

    def is_on(self, project: Project) -> bool:
        return bool(getattr(project.links, self.switch.partition(".")[2])) and self.has_source(project)


@contextmanager
def within(analysis: str) -> Iterator[None]:
    """An analysis names its fields from its own inputs. Outside it, they are named from the project."""

    def whole(path: str) -> str:
        return path if not path or path.partition(".")[0] in (*ANALYSES, "links") else f"{analysis}.{path}"

    try:
        yield
    except InputError as error:
        error.field = whole(error.field)
        error.remedies = tuple(remedy._replace(field=whole(remedy.field)) for remedy in error.remedies)
        raise


def draft_fault(project: Project, path: str) -> str:
    param, shown, text = declaration_at(project, path), project.shown_units(path), project.drafts[path]
    return cell_fault(text, param, shown) if text else f"This is needed. Enter {param.allowed(shown)}."


def check_drafts(project: Project, paths: Collection[str]) -> None:
    """Refuse text that could not be read in any of these inputs."""
    for path in project.drafts:
        if path in paths and project.has_effect(path) and not link_into(project, path):
            analysis, _, rest = path.partition(".")
            raise InputError(draft_fault(project, path), path, place=place_of(getattr(project, analysis), rest))


def _source_page(key: str) -> Page:
    return next(page for page in ANALYSES[key.partition(".")[0]].pages if page.key == key)


def _source_inputs(project: Project, key: str) -> Any:
    """The inputs of the page that a link follows."""
    page = _source_page(key)
    check_drafts(project, page_paths(page))
    return getattr(project, page.analysis)


def _heritability(project: Project) -> Followed:
    result, threshold = (
        estimated(_source_inputs(project, "heritability.estimate"), ("sire",)),
        project.hatchery.selection.model == "threshold",
    )
    if result.scale == "measured":
        raise InputError(
            f"It estimates the h² of {result.trait}, which is not an h² of survival. Analyse survival there."
        )
    scale = "liability" if threshold else "observed"
    if (h2 := result.h2_on(scale)) is None:
        raise InputError("Its h² cannot be put on the liability scale without the share that survived.")
    if h2.estimate > 1:
        raise InputError(f"Its h² of {number(h2.estimate)} is above 1, which is impossible.")
    names = ("liability_heritability", "liability_se") if threshold else ("heritability", "heritability_se")
    values = {
        f"hatchery.selection.{name}": value
        for name, value in zip(names, (max(0.0, h2.estimate), min(1.0, h2.se)), strict=True)
    }
    cautions = ["The linked h² is negative, and is taken as 0."] if h2.estimate < 0 else []
    cautions += cautions_from("Heritability", result.cautions)
    if not threshold and result.survival and abs(result.survival - 0.5) > 0.35:
        cautions.append(
            f"The linked h² was measured at {percent(result.survival, 2)} survival, "
            "and an observed h² depends on that. The threshold model carries over better."
        )
    return Followed(values, f"h² follows the Heritability tab: {h2.text(2)}, {scale} scale.", tuple(cautions))


@lru_cache(maxsize=16)
def _gas_result(inputs: GasInputs, source: str) -> tuple[float, str, tuple[str, ...]]:
    """The survival, what it is for, and its cautions."""
    if source == "release":
        found = release_survival(inputs)
        worst = ", the worst date" if inputs.exposure.start is None else ""
        where = f"a release on {found.record.days[found.chosen]}{worst}"
        return float(found.survival[0, found.chosen]), where, found.cautions
    if source == "route":
        route = analyse_route(inputs)
        return route_survival(route.passages), "the route", route.cautions
    pool = pass_pool(inputs)
    return pool.survival, "the pool", pool.cautions


def gas_survival(project: Project) -> Followed:
    """The survival that the gas tab passes on, under the key "survival"."""
    validate(project.links, "gas_source")
    source = project.links.gas_source
    survival, where, cautions = _gas_result(_source_inputs(project, f"gas.{source}"), source)
    return Followed(
        {"survival": survival},
        f"Gas survival follows the Gas exposure tab: {percent(survival, 4)} for {where}, "
        "taken as exact and the same every year.",
        cautions_from(
            "Gas exposure", (_SHALLOW if caution == TOO_HOPEFUL else caution for caution in cautions)
        ),
    )


def _gas_to_hatchery(project: Project) -> Followed:
    found = gas_survival(project)
    # A total survival was given for the typed gas survival, so the other losses are fixed before that is
    # replaced.
    kept = (
        {
            "hatchery.smolts.other_mortality": other_smolt_mortality(project.hatchery),
            "hatchery.smolts.total_survival": None,
        }
        if project.hatchery.smolts.total_survival
        else {}
    )
    return Followed(
        {"hatchery.smolts.gas_survival": found.values["survival"], **kept}, found.note, found.cautions
    )


def _gas_to_life_cycle(project: Project) -> Followed:
    found = gas_survival(project)
    return Followed({"life_cycle.run.gas_survival": found.values["survival"]}, found.note, found.cautions)


def _gas_to_hatchery_wild(project: Project) -> Followed:
    found = gas_survival(project)
    return Followed(
        {"hatchery_wild.passage.gas_survival": found.values["survival"]}, found.note, found.cautions
    )


def _water_quality(project: Project) -> Followed:
    inputs = _source_inputs(project, "water_quality.index")
    check_drafts(project, tuple(leaves(project, "water_quality.impact")))
    result = indexed(inputs)
    mortality = float(mortality_at(inputs, result.index))
    note = (
        f"Pollution mortality follows Water quality: an index of {number(result.index)} against a baseline of "
        f"{number(inputs.impact.baseline)} gives {percent(mortality)}, by an assumed curve."
    )
    return Followed(
        {"life_cycle.run.mortality": mortality}, note, cautions_from("Water quality", result.cautions)
    )


def _release(project: Project) -> Followed:
    check_drafts(project, programme_links.release_paths(project))
    return programme_links.followed_release(project.hatchery)


def _hatchery_behind_survival(project: Project) -> tuple[HatcheryInputs, list[Followed]]:
    paths = programme_links.survival_paths(project)
    followed = follow_links(project, paths)
    check_drafts(project, paths)
    return with_followed(project, followed).hatchery, followed


def _survival(project: Project) -> Followed:
    hatchery, behind = _hatchery_behind_survival(project)
    found = programme_links.followed_survival(project, hatchery)
    return replace(found, cautions=(*found.cautions, *(text for one in behind for text in one.cautions)))


def _gas_paths(project: Project) -> tuple[str, ...]:
    source = project.links.gas_source
    return page_paths(_source_page(f"gas.{source}")) if source in GAS_SOURCES else ()


def _survival_paths(project: Project) -> tuple[str, ...]:
    paths = programme_links.survival_paths(project)
    follows_gas = project.links.gas_to_hatchery and "hatchery.smolts.gas_survival" in paths
    return (*paths, *(_gas_paths(project) if follows_gas else ()))


def _gas_link(switch: str, target: str, follow: Callable[[Project], Followed]) -> Link:
    return Link(switch, "Gas exposure", targets=(target,), reads=_gas_paths, follow=follow)


LINKS = (
    Link(
        "links.heritability_to_hatchery",
        "Heritability",
        targets=tuple(
            f"hatchery.selection.{name}"
            for name in ("heritability", "heritability_se", "liability_heritability", "liability_se")
        ),
        reads=lambda project: page_paths(_source_page("heritability.estimate")),
        follow=_heritability,
    ),
    _gas_link("links.gas_to_hatchery", "hatchery.smolts.gas_survival", _gas_to_hatchery),
    Link(
        "links.release_to_hatchery_wild",
        programme_links.SOURCE,
        targets=programme_links.RELEASE_TARGETS,
        reads=programme_links.release_paths,
        follow=_release,
        has_source=programme_links.has_release,
    ),
    Link(
        "links.survival_to_hatchery_wild",
        programme_links.SOURCE,
        targets=programme_links.SURVIVAL_TARGETS,
        reads=_survival_paths,
        follow=_survival,
        has_source=programme_links.has_survival,
    ),
    _gas_link("links.gas_to_hatchery_wild", "hatchery_wild.passage.gas_survival", _gas_to_hatchery_wild),
    _gas_link("links.gas_to_life_cycle", "life_cycle.run.gas_survival", _gas_to_life_cycle),
    Link(
        "links.water_to_life_cycle",
        "Water quality",
        targets=("life_cycle.run.mortality",),
        reads=lambda project: (
            *page_paths(_source_page("water_quality.index")),
            *leaves(project, "water_quality.impact"),
        ),
        follow=_water_quality,
    ),
)


@cache
def link_for(path: str) -> Link | None:
    return next((link for link in LINKS if path in link.targets), None)


def link_into(project: Project, path: str) -> Link | None:
    """The link that now sets this path."""
    return link if (link := link_for(path)) and link.is_on(project) else None


def follow_links(project: Project, paths: Collection[str]) -> list[Followed]:
    """What the links that are on give to any of these inputs. No caution is passed on twice."""
    found: list[Followed] = []
    for link in (link for link in LINKS if link.targets[0] in paths and link.is_on(project)):
        try:
            one, said = link.follow(project), {caution for other in found for caution in other.cautions}
            found.append(replace(one, cautions=tuple(text for text in one.cautions if text not in said)))
        except InputError as error:
            target = next(path for path in link.targets if project.has_effect(path))
            reason = f"{project.label(target)} follows {link.source}, which cannot give it. {error}"
            raise InputError(
                reason, target, remedies=(Remedy("Unlink, and use the typed value", link.switch, False),)
            ) from error
    return found


def with_followed(project: Project, followed: list[Followed]) -> Project:
    return with_values(project, {path: value for found in followed for path, value in found.values.items()})


def linked_inputs(project: Project, analysis: str) -> Any:
    paths = tuple(leaves(project, analysis))
    followed = follow_links(project, paths)
    check_drafts(project, paths)
    return getattr(with_followed(project, followed), analysis)


def _with_links(project: Project, path: str) -> Any:
    return value_at(with_followed(project, follow_links(project, (path,))), path)


# Each input for the past that may be left blank, and the input for what lies ahead.
_PAST_AND_AHEAD = {
    "hatchery.losses.past_gas_survival": "hatchery.smolts.gas_survival",
    "hatchery_wild.measured.gas_survival": "hatchery_wild.passage.gas_survival",
    "hatchery_wild.measured.harvest_rate": "hatchery_wild.river.harvest_rate",
    "hatchery_wild.measured.to_hatchery": "hatchery_wild.programme.to_hatchery",
}


def _is_said_by_programme(project: Project, past: str) -> bool:
    if not past.startswith("hatchery_wild.") or not link_into(project, programme_links.SURVIVAL_TARGETS[0]):
        return False
    return past.rpartition(".")[2] in programme_links.past_losses(_hatchery_behind_survival(project)[0])


def as_analysed(project: Project, scenario: str) -> Project:
    """The project as a scenario sees it, with the baseline as its past wherever the user gives no other.

    A measured survival already holds the losses of the past. If a scenario changed those too, it would
    change nothing.
    """
    seen = under(project, scenario)
    for past, ahead in _PAST_AND_AHEAD.items() if scenario != BASELINE else ():
        if value_at(seen, past) is not None or (
            past.startswith("hatchery.") and not is_programme(seen.hatchery)
        ):
            continue
        with suppress(InputError):  # the pages that follow the link say why
            before = _with_links(project, ahead)
            is_usable = not declaration_at(project, past).fault(before, {})
            if is_usable and before != _with_links(seen, ahead) and not _is_said_by_programme(seen, past):
                seen = with_values(seen, {past: before})
    return seen


def resolved(project: Project, analysis: str, scenario: str = BASELINE) -> Any:
    """The inputs of one analysis, such as "hatchery", with a scenario's changes made and its links followed."""
    if analysis not in ANALYSES:
        raise InputError(f"There is no analysis called {analysis}.")
    return linked_inputs(as_analysed(project, scenario), analysis)
