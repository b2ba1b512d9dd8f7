"""Deaths out of fish in each tank, as a binomial regression."""

import numpy as np

from core.base.frozen import frozen
from core.base.rows import Array
from core.base.special import expit, logit, ndtr, ndtri, xlogy

LINKS = {"probit": "Probit", "logit": "Logit"}
_EDGE = 1e-14  # keeps shares off 0 and 1
_MOST_STEPS, _MOST_HALVINGS = 200, 30
_SETTLED = 1e-11  # the fall in deviance that a further step promises


def share_of(linear: Array, link: str) -> Array:
    return np.asarray(ndtr(linear) if link == "probit" else expit(linear))


def linear_of(share: Array | float, link: str) -> Array:
    return np.asarray(ndtri(share) if link == "probit" else logit(share))


@frozen(kw_only=True)
class BinomialModel:
    """p = c + (1 - c) G(design @ b), where G is the normal or the logistic distribution.

    `natural` has a column for each rate c of deaths among controls, which marks the tanks that share it.
    Tanks that are not `exposed` have p = c. The coefficients are b, and then the logit of each c.
    """

    design: Array
    dead: Array
    fish: Array
    link: str
    natural: Array | None = None
    exposed: Array | bool = True

    def shares(self, coefficients: Array) -> tuple[Array, Array]:
        """Each tank's share dead, and its derivatives."""
        width = self.design.shape[1]
        linear = self.design @ coefficients[:width]
        killed = share_of(linear, self.link) * self.exposed
        if self.link == "probit":
            density = np.exp(-0.5 * linear**2) / np.sqrt(2 * np.pi) * self.exposed
        else:
            density = killed * (1 - killed)
        if self.natural is None:
            return np.clip(killed, _EDGE, 1 - _EDGE), density[:, None] * self.design
        c = self.natural @ expit(coefficients[width:])
        slopes = np.hstack(
            [((1 - c) * density)[:, None] * self.design, ((1 - killed) * c * (1 - c))[:, None] * self.natural]
        )
        return np.clip(c + (1 - c) * killed, _EDGE, 1 - _EDGE), slopes

    def deviance(self, share: Array) -> float:
        alive = self.fish - self.dead
        terms = xlogy(self.dead, self.dead / (self.fish * share))
        return 2 * float(np.sum(terms + xlogy(alive, alive / (self.fish * (1 - share)))))

    def start(self) -> Array:
        """Weighted least squares on the tanks' own shares."""
        share = (self.dead + 0.5) / (self.fish + 1)
        weight = np.sqrt(self.fish * share * (1 - share)) * self.exposed
        line = np.linalg.lstsq(self.design * weight[:, None], linear_of(share, self.link) * weight, rcond=None)[
            0
        ]
        if self.natural is None:
            return line
        controls = self.natural.T * ~np.asarray(self.exposed)
        return np.append(line, logit((controls @ self.dead) / (controls @ self.fish + 1)))


@frozen(kw_only=True)
class BinomialFit:
    coefficients: Array
    covariance: Array  # the inverse of the expected information, with no allowance for tanks
    deviance: float
    pearson: float
    df: int


def fit_binomial(model: BinomialModel) -> BinomialFit:
    """Maximum likelihood by Fisher scoring, halving any step that overshoots.

    Where deaths separate completely, the deviance still settles, while coefficients and variances grow large.
    """
    coefficients = model.start()
    share, slopes = model.shares(coefficients)
    deviance = model.deviance(share)
    for _ in range(_MOST_STEPS):
        weight = 1 / (share * (1 - share))
        information = slopes.T @ (slopes * (model.fish * weight)[:, None])
        information += 1e-13 * np.eye(len(coefficients))  # so that what the data leave open has a vast variance
        score = slopes.T @ ((model.dead - model.fish * share) * weight)
        step = np.linalg.lstsq(information, score, rcond=1e-15)[0]
        if score @ step < _SETTLED:
            break
        for _ in range(_MOST_HALVINGS):
            tried = model.shares(coefficients + step)
            if (lower := model.deviance(tried[0])) < deviance:
                break
            step = step / 2
        else:
            break
        coefficients, deviance = coefficients + step, lower
        share, slopes = tried
    values, vectors = np.linalg.eigh(information)
    return BinomialFit(
        coefficients=coefficients,
        covariance=(vectors / np.maximum(values, 1e-13)) @ vectors.T,
        deviance=max(deviance, 0.0),
        pearson=float(np.sum((model.dead - model.fish * share) ** 2 / (model.fish * share * (1 - share)))),
        df=len(model.dead) - len(coefficients),
    )
