"""Every page of results. A page that joins two analyses has its file here."""

from functools import cache
from itertools import chain

from core.base.fields import value_at
from core.project.analyses import ANALYSES
from core.project.basis import basis_of
from core.project.model import DEFAULTS, Project
from core.project.pages import quality_forecast

MOST_IN_A_ROW = 6
_JOINT = (quality_forecast.PAGE,)

PAGES = {
    page.key: page
    for analysis in ANALYSES.values()
    for page in (*analysis.pages, *_JOINT)
    if page.analysis == analysis.key
}
TABS = {
    tab: tuple(key for key, page in PAGES.items() if ANALYSES[page.analysis].tab == tab)
    for tab in dict.fromkeys(analysis.tab for analysis in ANALYSES.values())
}


def grouped_pages(tab: str) -> dict[str, tuple[str, ...]]:
    """A tab's pages by the name of their group. Its row comes first, under no name.

    If the row is too full, an analysis that shares the tab keeps its first page there.
    """
    everyday = [key for key in TABS[tab] if not PAGES[key].group]
    firsts = {analysis.pages[0].key for analysis in ANALYSES.values()}
    row = sorted(everyday, key=lambda key: key not in firsts)[:MOST_IN_A_ROW]
    names = {key: "" if key in row else PAGES[key].group or "More" for key in TABS[tab]}
    return {
        name: tuple(key for key in names if names[key] == name) for name in dict.fromkeys(("", *names.values()))
    }


def leading_page(tab: str, project: Project) -> str:
    """The page that the tab should open on, if any claims to be it."""
    pages = (PAGES[key] for key in TABS[tab])
    return next((page.key for page in pages if page.leads and page.leads(getattr(project, page.analysis))), "")


def opening_page(project: Project) -> str:
    """The first page with something of the user's; in an example, with something that it changed."""
    basis = cache(lambda key: basis_of(PAGES[key], project))
    own = (key for key in PAGES if basis(key).kind in ("own", "mixed"))
    changed = (
        key
        for key in PAGES
        if any(value_at(project, path) != value_at(DEFAULTS, path) for path in basis(key).paths)
    )
    key = next(chain(own, changed, PAGES))
    return leading_page(ANALYSES[PAGES[key].analysis].tab, project) or key
