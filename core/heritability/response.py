"""Response to truncation selection, R = h2 sigma z/p in each generation, and its inverse."""

import math

import numpy as np
from scipy.special import ndtr

from core.base.selection import selection_intensity

_QUANTILES = np.linspace(8, -6, 5_601)
_INTENSITIES = selection_intensity(ndtr(_QUANTILES))


def gain_per_generation(h2: float, trait_sd: float, mortality: float) -> float:
    return float(h2 * trait_sd * selection_intensity(1 - mortality))


def intensity_needed(h2: float, trait_sd: float, gain: float, generations: int) -> float:
    return gain / (generations * h2 * trait_sd) if h2 > 0 else math.inf


def mortality_for(intensity: float) -> float:
    """The share that must die for this z/p; NaN if fewer than one in a billion would live."""
    return float(ndtr(-np.interp(intensity, _INTENSITIES, _QUANTILES, right=math.nan)))
