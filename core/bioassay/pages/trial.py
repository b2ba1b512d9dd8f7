"""What a bioassay's pages share: the other tab's trial on offer, the kind of trial, and the log-rank test."""

import numpy as np

from core.base.errors import InputError
from core.base.page import Picked
from core.base.wording import number, p_value
from core.bioassay.inputs import BioassayInputs, after_import
from core.bioassay.kaplan_meier import LogRank
from core.trial.columns import GROUPINGS
from core.trial.factors import dose_series
from core.trial.nouns import Noun, noun_of
from core.trial.record import read_trial
from core.trial.rows import first_held
from core.trial.settings import may_have_doses
from core.trial.sharing import use_trial_of

USE_TRIAL = use_trial_of(
    "heritability", "Heritability", into="bioassay", fresh=lambda inputs: after_import(inputs, "data")
)
# The trial reads these two as well. They show only in a project that has set them.
COUNTS = Picked("Counts", ("bioassay.settings.fish_per_tank", "bioassay.settings.dead_means"))


def compared_noun(inputs: BioassayInputs) -> Noun:
    rows = read_trial(inputs).rows
    role = first_held(rows, (*GROUPINGS, "treatment"))
    return noun_of(rows, role) if role else Noun("dose", "doses")


def is_a_dose_trial(inputs: BioassayInputs) -> bool:
    """Whether any stock had three doses or more, besides the controls."""
    if not may_have_doses(inputs):
        return False
    try:
        trial = read_trial(inputs)
        if not (doses := trial.doses) or not trial.has_fates:
            return False
        series = dose_series(trial).codes[~doses.is_control]
    except InputError:
        return False
    levels = np.unique(np.column_stack([series, doses.level[~doses.is_control]]), axis=0)
    return bool(np.bincount(levels[:, 0].astype(int), minlength=1).max() > 2)


def log_rank_text(test: LogRank) -> str:
    within = ", within blocks" if test.stratified else ""
    return f"chi-square {number(test.chi2)} on {test.df} df{within}, {p_value(test.p)}"


def log_rank_note(test: LogRank) -> str:
    return (
        f"The log-rank test ({log_rank_text(test)}) pools the fish, "
        "which overstates the evidence when tanks differ."
    )
