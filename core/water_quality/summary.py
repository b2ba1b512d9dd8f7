"""The fish and wildlife index in a sentence, as both pages give it."""

import numpy as np

from core.base.wording import counted, number, percent
from core.water_quality.fish_wildlife import FishWildlifeIndex
from core.water_quality.inputs import PARAMETERS


def index_summary(result: FishWildlifeIndex) -> str:
    low, high = np.percentile(result.by_sample, [5, 95])
    spread = f"; 90% of them lie from {low:.0f} to {high:.0f}" if len(result.by_sample) > 1 else ""
    sites = len(set(result.sites))
    pooled = f" from {sites:,} sites" if sites > 1 else ""
    sentences = [
        f"The fish and wildlife index averages {number(result.index)} out of 100 "
        f"({counted(len(result.by_sample), 'sample')}{pooled}{spread})."
    ]
    if (weight := float(result.weight_measured.mean())) < 0.5:
        sentences.append(f"It rests on only {percent(weight, 2)} of the index's weight.")
    if result.points_lost:
        costliest = max(result.points_lost, key=lambda key: np.nansum(result.points_lost[key]))
        sentences.append(f"{PARAMETERS[costliest]} pulls it down most.")
    if zeros := sum(map(bool, result.zeroed_by)):
        sentences.append(f"{counted(zeros, 'sample scores', 'samples score')} 0 under the zero rules.")
    return " ".join(sentences)
