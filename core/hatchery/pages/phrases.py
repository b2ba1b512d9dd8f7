"""What several pages say about the model behind them."""

from core.base.fields import with_values
from core.base.page import Action
from core.base.wording import counted, fish, percent, rounded
from core.hatchery.broods import brood_table
from core.hatchery.egg_take import plan_egg_take
from core.hatchery.fit import incomplete_broods_note, is_fitted, possible_fit
from core.hatchery.inputs import HatcheryInputs
from core.hatchery.pages.sections import USE_MY_RECORDS, can_be_fitted
from core.hatchery.programme import programme_survival
from core.hatchery.programme_inputs import is_programme
from core.hatchery.programme_stock import unanchored_gas
from core.hatchery.projection import mean_spawners, misfit, projected


def spawners(count: float) -> str:
    return counted(rounded(count), "spawner")


def chance(share: float) -> str:
    """No forecast or simulation is sure enough for more."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{100 * share:.0f}%"


def with_warning(finding: str, inputs: HatcheryInputs) -> str:
    """A model that is not of the user's fish says so before it says anything else."""
    stock, run = projected(inputs)
    if misfit(stock, run):
        return f"These settings do not describe your returns, so do not rely on what follows. {finding}"
    if stock.wrong_ages:
        return f"These settings do not have your fish's ages, so do not rely on what follows. {finding}"
    return finding


def fit_notes(inputs: HatcheryInputs) -> list[str]:
    """What a programme's survival is, and how well it accounts for the past."""
    if not is_programme(inputs):
        return []
    fit, means = possible_fit(inputs), mean_spawners(*projected(inputs))
    whose = "as entered" if inputs.programme.smolt_to_adult else "by your records"
    survival = f"The smolt-to-adult return is {percent(programme_survival(inputs))}, {whose}, jacks included."
    if fit and not inputs.programme.smolt_to_adult:
        survival += incomplete_broods_note(brood_table(inputs))
    notes = [fit.account if fit and is_fitted(inputs, fit) else survival]
    if means:
        notes.append(
            f"Over {counted(means.years, 'past year')}, the releases and average survival give "
            f"{spawners(means.modelled)} a year, and {fish(means.observed)} were observed."
        )
    return notes


def model_notes(inputs: HatcheryInputs) -> tuple[str, ...]:
    assumptions = plan_egg_take(inputs).assumptions if is_programme(inputs) else ()
    return (" ".join(assumptions),) if assumptions else ()


def _with_past_gas(survival: float) -> Action:
    return Action(
        label=f"Past broods had {percent(survival)}",
        help="Keeps this as the gas survival of past broods, so that changing the gas changes the returns.",
        change=lambda inputs: with_values(inputs, {"losses.past_gas_survival": survival}),
    )


def offers(inputs: HatcheryInputs) -> tuple[Action, ...]:
    found = [USE_MY_RECORDS] if can_be_fitted(inputs) else []
    if is_programme(inputs) and unanchored_gas(inputs):
        found.append(_with_past_gas(inputs.smolts.gas_survival))
    return tuple(found)
