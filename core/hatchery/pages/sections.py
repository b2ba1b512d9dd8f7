"""The inputs and the buttons that several pages share."""

from functools import partial

from core.base.page import Action, Picked
from core.hatchery.fit import fit_to_records, is_fitted, possible_fit, set_up_programme
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.programme_inputs import is_life_table
from core.hatchery.species import OTHER, SPECIES

WHAT_IF = "What if"
LINKS = Picked(
    "Links to other tabs", ("links.heritability_to_hatchery", "links.gas_to_hatchery", "links.gas_source")
)
CHOSEN_SPECIES = Picked("Your programme", ("hatchery.programme.species",))
VARIATION = Picked("Variation between broods", ("hatchery.risk.marine_sd", "hatchery.risk.autocorrelation"))
SIMULATION = Picked("Simulation", ("hatchery.risk.runs", "hatchery.risk.seed"))
_MODEL = (
    "programme",
    "return_ages",
    "observed",
    "releases",
    "counting",
    "schedule",
    "culture",
    "spawning",
    "smolts",
    "losses",
    "selection",
    LINKS,
    "changes",
    "span",
    VARIATION,
    "testing",
)


def rest_of_model(*shown: object) -> tuple[str | Picked, ...]:
    """What the projection reads, less the sections that a page shows among its everyday inputs."""
    return tuple(section for section in _MODEL if section not in shown)


def can_be_fitted(inputs: HatcheryInputs) -> bool:
    fit = possible_fit(inputs)
    return fit is not None and not is_fitted(inputs, fit)


USE_MY_RECORDS = Action(
    label="Use my records",
    help="Fits the projection's survival, ages at return and variation between broods to your releases and "
    "returns, and drops whatever is left of the example. Undo puts it back.",
    change=fit_to_records,
    lends=False,
    offered=lambda project: can_be_fitted(project.hatchery),
)

_SPECIES = tuple(
    Action(
        label=species.name,
        help=f"Sets up a programme with the ages and the eggs a female that are {species.usual}.",
        change=partial(set_up_programme, species=key),
        lends=False,
        offered=lambda project: is_life_table(project.hatchery),
    )
    for key, species in SPECIES.items()
    if key != OTHER
)
SPECIES_PRESETS = (*_SPECIES, USE_MY_RECORDS)
