"""Each analysis's method and sources, as the report states them."""

_THESIS = (
    "The heritability of resistance to gas bubble disease of Columbia River fall chinook salmon, "
    "Oncorhynchus tshawytscha. Thesis (the gas bubble thesis)."
)
_BROX = (
    "Brox, G. H. 1976. Water quality in the Lower Fraser River basin: a method to estimate the effect of "
    "pollution on the size of a salmon run. M.A.Sc. thesis, University of British Columbia."
)
_CRISP = (
    "Columbia Basin Research. 1996. Columbia River Salmon Passage Model CRiSP.1.5: Theory, "
    "Calibration and Validation Manual, section II.6.2."
)

METHODS = {
    "heritability": (
        "Heritability is four times the variance among sires, over the total variance. "
        "Variances come from the unweighted-means ANOVA of the gas bubble "
        "thesis, from REML with tanks fixed (Patterson and Thompson 1971), "
        "or from a probit threshold model fitted by Laplace's approximation; the results "
        "say which. ANOVA intervals are two standard errors either side, "
        "and the others are profile-likelihood intervals. Observed and liability scales "
        "are converted after Dempster and Lerner (1950). Breeding values are best linear unbiased predictions."
    ),
    "bioassay": (
        "The tank is the experimental unit. Stocks are compared by randomized-block or one-way ANOVA, "
        "as in the gas bubble thesis, with shares dead as "
        "arcsine-square-root degrees and pairs compared by Tukey's method. "
        "Mortality curves are Kaplan-Meier estimates with Greenwood bands. Fitted curves "
        "use interval-censored likelihood, and deaths among controls are removed by Abbott's formula."
    ),
    "hatchery": (
        "The age-structured model of the gas bubble thesis carries each brood from eggs through the gas, "
        "the ocean and the river fishery, and lets gas "
        "survival respond to selection. The thesis's program is lost, "
        "so three things are inferred from its results: the river natural mortality, the gas "
        "survival that parents of the first broods pass on, and the year from which gas is eliminated. "
        "Ranges come from seeded runs with lognormal, "
        "autocorrelated marine survival and an uncertain heritability."
    ),
    "life_cycle": (
        "Each stage of the life cycle is a probability band, which is cut into classes to make a transition "
        "matrix (Brox 1976). The product of the matrices "
        "gives the distribution of returns, and an escapement policy closes the cycle. "
        "Pollution removes a share of the fish at each polluted stage. Bands "
        "fitted to a brood table are a local regression of log survival, "
        "and the Ricker curve is fitted by least squares."
    ),
    "water_quality": (
        "The fish and wildlife index is O'Connor's weighted sum of nine qualities, as given by Brox (1976), "
        "and is 0 if any quality is 0 or any toxicant is "
        "above its limit. The original quality curves are lost, and substitutes are used unless they were "
        "replaced. The CCME index combines the scope, "
        "frequency and amplitude of failed guidelines (Canadian Council of Ministers of the Environment "
        "2001). The curve from index to mortality is hypothetical."
    ),
    "gas": (
        "The mortality rate rises slowly with total dissolved gas (TDG) up to a critical level, "
        "which increases with depth, and steeply above it (Columbia "
        "Basin Research 1996). It is averaged over the depths of the fish and along each pool as the gas "
        "dissipates. The model underrates deaths in shallow "
        "water, where the criteria and published bioassays should be used. "
        "Meter readings are converted after Colt (1984)."
    ),
}
SOURCES = {
    "heritability": _THESIS,
    "bioassay": _THESIS,
    "hatchery": _THESIS,
    "life_cycle": _BROX,
    "water_quality": _BROX,
    "gas": _CRISP,
}
