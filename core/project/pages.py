"""Every page of results. The window, the command line and the report all show these."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

from core.base.errors import InputError
from core.base.figure import GREY, Figure
from core.base.progress import steps
from core.base.view import View
from core.bioassay import views as bioassay
from core.gas import calibration_view, passage_views
from core.gas import record_views as gas_records
from core.hatchery import views as hatchery
from core.heritability import planning_views
from core.heritability import views as heritability
from core.life_cycle import record_views
from core.life_cycle import views as life_cycle
from core.project.forecast_view import forecast_view
from core.project.links import follow_links, own_inputs, with_followed, within
from core.project.model import BASELINE, Project
from core.project.scenarios import scenario_names, under
from core.water_quality import views as water_quality


@dataclass(frozen=True)
class Page:
    key: str
    title: str
    reads: str  # the groups and tables of its analysis that a report of it must list
    build: Callable[[Any], View]
    preview: Callable[[Any], View] | None = None  # a quicker view to show first
    of_project: bool = False  # `build` takes the whole project, not one analysis's inputs
    follows_links: bool = True

    @property
    def analysis(self) -> str:
        return self.key.partition(".")[0]


_TEST = "model data mean_squares"
_STOCK = "smolts selection span culture schedule observed changes"
_CYCLE = "run risk stages bands policy grid"
_SAMPLES = "sampling samples weights curves toxicants"

PAGES = {
    page.key: page
    for page in (
        Page(
            "heritability.estimate",
            "Estimate",
            _TEST,
            heritability.estimate_view,
            partial(heritability.estimate_view, intervals=False),
        ),
        Page("heritability.families", "Sires and families", _TEST, heritability.families_view),
        Page(
            "heritability.cutoff",
            "Cut-off time",
            _TEST,
            heritability.cutoff_view,
            partial(heritability.cutoff_view, intervals=False),
        ),
        Page("heritability.response", "Response to selection", "response", planning_views.response_view),
        Page("heritability.planner", "Plan a test", "planner", planning_views.planner_view),
        Page("bioassay.stocks", "Compare stocks", "settings data contrasts times", bioassay.stocks_view),
        Page("bioassay.curves", "Mortality curves", "settings data times", bioassay.curves_view),
        Page("hatchery.projection", "Projection", f"{_STOCK} risk", hatchery.projection_view),
        Page("hatchery.risk", "Risk", f"{_STOCK} risk", hatchery.risk_view),
        Page("hatchery.selection", "Selection or less gas", _STOCK, hatchery.selection_view),
        Page("hatchery.goal", "Goal and sensitivity", f"{_STOCK} goal", hatchery.goal_view),
        Page("life_cycle.returns", "Returns", _CYCLE, life_cycle.returns_view),
        Page("life_cycle.pollution", "Pollution and risk", _CYCLE, life_cycle.pollution_view),
        Page("life_cycle.bands", "Bands", _CYCLE, life_cycle.bands_view),
        Page("life_cycle.stages", "Stages", _CYCLE, life_cycle.influence_view),
        Page("life_cycle.matrices", "Matrices", _CYCLE, life_cycle.matrices_view),
        Page(
            "life_cycle.broods",
            "Brood table",
            "fitting broods grid",
            record_views.broods_view,
            follows_links=False,
        ),
        Page(
            "life_cycle.petersen",
            "Mark and recapture",
            "mark_recapture",
            record_views.petersen_view,
            follows_links=False,
        ),
        Page("water_quality.index", "Water quality", f"{_SAMPLES} guidelines", water_quality.index_view),
        Page("water_quality.curves", "Quality curves", _SAMPLES, water_quality.curves_view),
        Page(
            "water_quality.forecast",
            "Quality forecast",
            "impact forecast mortality",
            forecast_view,
            of_project=True,
        ),
        Page("gas.pool", "Pool", "pool fish", passage_views.pool_view),
        Page("gas.route", "Route", "route fish pool.tdg_error", passage_views.route_view),
        Page("gas.meter", "Meter readings", "meter checks criteria", gas_records.meter_view),
        Page(
            "gas.record",
            "Monitoring record",
            "record reading checks.criterion criteria",
            gas_records.record_view,
        ),
        Page("gas.release", "Release timing", "record reading exposure pool fish", gas_records.release_view),
        Page(
            "gas.calibration",
            "Calibration",
            "calibration curves rates lengths species",
            calibration_view.calibration_view,
        ),
    )
}


@dataclass(frozen=True)
class Outcome:
    """A page's view, or the reason that it has none, with the values that links gave it."""

    view: View | None = None
    error: InputError | None = None
    linked: dict[str, Any] = field(default_factory=dict)


@lru_cache(maxsize=16)
def _built(build: Callable[[Any], View], inputs: Any) -> View:
    return build(inputs)


def _outcome(page: Page, project: Project, build: Callable[[Any], View]) -> Outcome:
    linked: dict[str, Any] = {}
    try:
        with within(page.analysis):
            followed = follow_links(project, page.analysis) if page.follows_links else []
            linked = {path: value for found in followed for path, value in found.values.items()}
            view = (
                build(project)
                if page.of_project
                else _built(build, own_inputs(with_followed(project, followed), page.analysis))
            )
    except InputError as error:
        error.__traceback__ = error.__cause__ = None  # their frames would keep whole tables alive
        return Outcome(error=error, linked=linked)
    cautions = (*view.cautions, *(caution for found in followed for caution in found.cautions))
    return Outcome(
        replace(view, cautions=cautions, notes=(*(found.note for found in followed), *view.notes)),
        linked=linked,
    )


def preview_page(page: Page, project: Project, scenario: str) -> Outcome:
    return _outcome(page, under(project, scenario), page.preview or page.build)


def compute_page(page: Page, project: Project, scenario: str = BASELINE) -> Outcome:
    """The page under one scenario, with the other scenarios drawn on the figures that compare them."""
    outcome = _outcome(page, under(project, scenario), page.build)
    view = outcome.view
    if view is None or not project.scenarios or not project.overlay_scenarios:
        return outcome
    if not any(series.compared for item in view.items if isinstance(item, Figure) for series in item.series):
        return outcome
    others = {
        name: outcome if name == scenario else _outcome(page, under(project, name), page.build)
        for name in steps(scenario_names(project))
    }
    failed = tuple(
        f"Scenario {name} is not drawn. {other.error}" for name, other in others.items() if other.error
    )
    items = tuple(
        _overlaid(item, scenario, others) if isinstance(item, Figure) else item for item in view.items
    )
    return replace(
        outcome,
        view=replace(view, finding=f"{scenario}. {view.finding}", items=items, cautions=view.cautions + failed),
    )


def _overlaid(figure: Figure, scenario: str, outcomes: dict[str, Outcome]) -> Figure:
    own = next((series for series in figure.series if series.compared), None)
    if own is None:
        return figure
    curves: dict[bytes, tuple[list[str], int, Any]] = {}  # scenarios that draw the same curve share one entry
    for colour, (name, outcome) in enumerate(outcomes.items()):
        twins = [
            item
            for item in (outcome.view.items if outcome.view else ())
            if isinstance(item, Figure) and item.key == figure.key
        ]
        for series in (series for twin in twins for series in twin.series if series.compared):
            curves.setdefault(series.fingerprint(), ([], colour, series))[0].append(name)
    if len(curves) < 2:
        return figure
    drawn, own_colour = [], 0
    for names, colour, series in curves.values():
        if scenario in names:
            own_colour = colour
            drawn.append(
                replace(
                    own,
                    name=f"{', '.join(names)}: {own.name[0].lower()}{own.name[1:]}"
                    if not own.name[:2].isupper()
                    else ", ".join(names),
                    colour=colour,
                    in_legend=True,
                )
            )
        else:
            drawn.append(
                replace(series, name=", ".join(names), colour=colour, lower=None, upper=None, in_legend=True)
            )
    # Colour now means scenario. One other coloured series can turn grey; several could not be told apart.
    rest = [series for series in figure.series if not series.compared]
    rivals = [series for series in rest if series.colour not in (own.colour, GREY)]
    drawn += [
        replace(series, colour=own_colour) if series.colour == own.colour else series
        for series in rest
        if series not in rivals
    ]
    drawn += [replace(series, colour=GREY, style="dashed") for series in rivals if len(rivals) == 1]
    return replace(figure, series=tuple(drawn))
