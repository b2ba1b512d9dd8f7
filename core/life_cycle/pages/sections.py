"""The inputs that every page of the model reads, and the notes on where they came from."""

from core.base.page import Action, Picked
from core.base.view import provenance
from core.life_cycle.broods import is_fit_outdated, with_fitted_bands
from core.life_cycle.inputs import LifeCycleInputs

INSIDE_THE_MODEL = "Inside the model"
LINKS = Picked(
    "Links to other tabs", ("links.water_to_life_cycle", "links.gas_to_life_cycle", "links.gas_source")
)
LONG_RUN = Picked("The long run", ("life_cycle.risk.cycles",))
FROM_MY_BROODS = Action(
    label="Bands fitted to my brood table",
    help="Makes the life cycle's pages describe your stock, in place of the example. You can undo it.",
    change=with_fitted_bands,
    lends=False,
    offered=lambda project: bool(len(project.life_cycle.broods)) and project.life_cycle.broods.origin == "user",
)
_FIT_AGAIN = Action(
    label="Fit again, to the broods that are now chosen",
    help="These bands were fitted before the brood table, its stock or its years were changed.",
    change=with_fitted_bands,
    offered=lambda project: is_fit_outdated(project.life_cycle),
)
_SET_BY_THE_FIT = (
    "The fit starts the escapement at the broods' median, and a low run at a tenth of their median return."
)


def fit_offers(inputs: LifeCycleInputs) -> tuple[Action, ...]:
    """A value that is typed before the fit starts the example's bands, and the fit must stay in reach."""
    return (FROM_MY_BROODS if inputs.bands.origin == "reconstructed" else _FIT_AGAIN,)


def band_notes(inputs: LifeCycleInputs) -> tuple[str, ...]:
    """Importing a brood table does not change the bands, so the example's say how to replace them."""
    if inputs.bands.origin == "reconstructed":
        return ("To use your own stock's survival at each stage, go to the Brood table page.",)
    return (*provenance("Bands", inputs.bands), *([_SET_BY_THE_FIT] if inputs.bands.origin == "fitted" else []))
