"""Pedigree: what it holds, and how inbred its fish are."""

import math

import numpy as np

from core.base.figure import FROM_ZERO, GREY, Axis, Figure, Series
from core.base.page import Page
from core.base.result_table import ResultTable
from core.base.view import View, provenance
from core.base.wording import counted, percent
from core.heritability.inputs import HeritabilityInputs
from core.heritability.pages.animal_model import has_pedigree, records_give_pedigree, require_tags
from core.heritability.pages.sections import ANIMAL_MODEL, BREEDING, METHOD, TEST
from core.heritability.pedigree.inbreeding import Inbreeding, described, inbreeding_of
from core.heritability.pedigree.lineage import Pedigree
from core.heritability.pedigree.records import read_records
from core.heritability.pedigree.table import read_pedigree

_METHOD = (
    "Inbreeding is the chance that a fish's two copies of a gene came from one ancestor. "
    "It is counted from the "
    "founders, which are taken as unrelated, so a stock's earlier inbreeding is not included."
)


def _pedigree(inputs: HeritabilityInputs) -> Pedigree:
    require_tags(inputs)
    return (read_pedigree(inputs) if has_pedigree(inputs) else read_records(inputs)).pedigree


def pedigree_preview(inputs: HeritabilityInputs) -> View:
    pedigree = _pedigree(inputs)
    return View(
        f"The pedigree has {described(pedigree)} Inbreeding is being computed…", cautions=pedigree.cautions
    )


def pedigree_view(inputs: HeritabilityInputs) -> View:
    found = inbreeding_of(_pedigree(inputs))
    origin = () if has_pedigree(inputs) else ("The pedigree is taken from the records' own columns.",)
    return View(
        f"The pedigree has {described(found.pedigree)} {_inbreeding_sentence(found)}",
        cautions=found.cautions,
        items=(_figure(found), _period_table(found), _fish_table(found.pedigree)),
        notes=(_METHOD, *origin, *provenance("Pedigree", inputs.pedigree)),
    )


def _inbreeding_sentence(found: Inbreeding) -> str:
    if not (inbred := int(np.sum(found.pedigree.inbreeding > 0))):
        return "None is known to be inbred."
    latest = found.periods.values[-1]
    when = f"in {latest}" if found.periods.name == "Year" else f"in generation {latest}"
    sentence = (
        f"{counted(inbred, 'fish is', 'fish are')} inbred, "
        f"and inbreeding averages {percent(found.mean[-1], 2)} {when}."
    )
    if not found.rate or math.isnan(found.effective_number):
        return sentence
    return (
        f"{sentence} It has risen by {percent(found.rate.estimate, 2)} a generation (standard error "
        f"{percent(found.rate.se, 2)}), "
        f"as it would among about {found.effective_number:,.0f} parents mated at random."
    )


def _figure(found: Inbreeding) -> Figure:
    return Figure(
        key="inbreeding",
        name="Inbreeding",
        title=f"Inbreeding by {found.periods.name.lower()}",
        x=Axis(found.periods.name, scale="whole"),
        y=Axis("Inbreeding (%)", includes=FROM_ZERO),
        series=(
            Series("Mean", found.periods.values, 100 * found.mean),
            Series("Most inbred fish", found.periods.values, 100 * found.highest, style="points", colour=GREY),
        ),
    )


def _period_table(found: Inbreeding) -> ResultTable:
    periods, pedigree = found.periods, found.pedigree
    return ResultTable.of(
        f"By {periods.name.lower()}",
        {
            periods.name: periods.values,
            "Fish": periods.counts,
            "Became parents": periods.totals(pedigree.is_parent).astype(int),
            "Inbred": periods.totals(pedigree.inbreeding > 0).astype(int),
            "Mean inbreeding (%)": 100 * found.mean,
            "Highest (%)": 100 * found.highest,
        },
    )


def _fish_table(pedigree: Pedigree) -> ResultTable:
    fish = np.flatnonzero(pedigree.is_named)
    fish = fish[np.argsort(-pedigree.inbreeding[fish], kind="stable")]
    return ResultTable.of(
        "Each fish",
        {
            "Tag": pedigree.names_of(fish),
            "Sire": pedigree.names_of(pedigree.sire[fish]),
            "Dam": pedigree.names_of(pedigree.dam[fish]),
            "Generation": pedigree.generation[fish],
            "Inbreeding (%)": 100 * pedigree.inbreeding[fish],
        },
        note="The most inbred come first. A founder is generation 0.",
        in_report=False,
    )


PAGE = Page(
    key="heritability.pedigree",
    title="Pedigree and inbreeding",
    purpose="Is the pedigree sound, and how fast is inbreeding rising? It needs each fish's tag, sire and dam.",
    inputs=("pedigree",),
    more_inputs=("data", "trial", TEST, ANIMAL_MODEL, METHOD),
    view=pedigree_view,
    preview=pedigree_preview,
    group=BREEDING,
    called_for=has_pedigree,
    stood_in_for=records_give_pedigree,
)
