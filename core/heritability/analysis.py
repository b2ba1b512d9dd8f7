"""The heritability analysis, as the rest of the application knows it."""

from core.analysis import Analysis, Method, Readers
from core.base.sources import THESIS
from core.heritability.inputs import after_edit, after_import
from core.heritability.pages import PAGES


def _readers() -> Readers:
    from core.heritability.pedigree.reader import PedigreeReader
    from core.heritability.reader import RecordsReader

    return {"data": RecordsReader, "pedigree": PedigreeReader}


ANALYSIS = Analysis(
    key="heritability",
    tab="Heritability",
    short_name="H2",
    pages=PAGES,
    methods=(
        Method(
            "With sires and dams, heritability is four times the variance among sires, "
            "over the total variance. Where "
            "each parent had one mate it is twice the variance among families, and an upper bound. "
            "Variances come "
            "from the unweighted-means ANOVA of the gas bubble thesis, from REML with tanks fixed, "
            "or from a probit "
            "threshold model fitted by Laplace's approximation. With a pedigree, heritability is the additive "
            "variance's share in the animal model. The results say which. "
            "ANOVA intervals are two standard errors "
            "either side, and the others are profile-likelihood intervals. Observed and liability scales are "
            "converted by p(1 − p)/z², where p survive and z is the normal density at that share.",
            pages=("estimate", "cutoff"),
            sources=(THESIS,),
        ),
        Method(
            "Sires and families are ranked by best linear unbiased prediction, "
            "with the parents taken as unrelated.",
            pages=("families",),
        ),
        Method(
            "The response to selection in a generation is h² × standard deviation × selection intensity.",
            pages=("response",),
            sources=(THESIS,),
        ),
        Method(
            "The standard error of a planned test comes from its expected mean squares, by the delta method.",
            pages=("planner",),
        ),
        Method(
            "Inbreeding and kinship are computed exactly from the pedigree, "
            "with its founders taken as unrelated.",
            pages=("pedigree", "matings"),
        ),
        Method(
            "Breeding values are best linear unbiased predictions from the animal model, "
            "fitted by average-information "
            "REML. Survival is analysed as 0 or 1. Accuracies come from the prediction error variances.",
            pages=("values", "matings"),
        ),
        Method(
            "The genetic correlation comes from the animal model for two traits, fitted by REML, with a "
            "profile-likelihood interval. "
            "The correlated response is for truncation selection on the first trait.",
            pages=("correlation",),
        ),
        Method(
            "Parents are chosen for the best mean breeding value within a limit on the rise in their "
            "mean kinship, and "
            "are paired so that the pairs' total kinship is least.",
            pages=("matings",),
        ),
    ),
    readers=_readers,
    after_import=after_import,
    after_edit=after_edit,
)
