"""Adaptive importance sampling, for parameters whose prior is the standard normal.

Draws come from a proposal that is easy to sample, and are weighted by posterior over
proposal. No draw waits for another, as in a Markov chain, so the model can run them in
batches. The proposal is learnt from earlier rounds of draws. Those of the warm-up are dropped.

Given a cheap forecast of the likelihood, a round draws several times as many candidates as it
runs, and favours the promising ones. The weights undo that, so a bad forecast costs only time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln, softmax

from chlamydia_book.arithmetic import Array

OfPoints = Callable[[Array], Array]  # one number for each row

ROUND = 256  # draws between two looks at the weights
MEMORY = 4  # rounds of the warm-up that a proposal is learnt from
LEARNING_SIZE = 60  # least effective draws that it is learnt from
SETTLED = 35  # effective draws for each parameter that end the warm-up
MOST_WARM_UP = 30  # rounds
MOST_DRAWS = 25  # for each effective draw wanted
DEGREES_OF_FREEDOM = 12  # tails heavier than the prior's keep every weight bounded
CANDIDATES = 8  # for each draw that is run, when there is a forecast
UNSIFTED = 0.15  # share of a round that is chosen whatever the forecast says
EFFICIENT = 0.3  # effective share of a sifted round that ends the warm-up
WASTEFUL = 0.12  # effective share of the draws below which the warm-up was too short
SLICES = (0.1, 0.25, 0.5, 0.75)  # where the draws are cut to start the components


@dataclass(frozen=True)
class Mixture:
    """A mixture of multivariate t distributions."""

    shares: Array
    centres: Array
    roots: Array  # Cholesky factors of the scale matrices

    def draw(self, count: int, generator: np.random.Generator) -> Array:
        """Independent points."""
        chosen = generator.choice(len(self.shares), count, p=self.shares)
        normal = generator.standard_normal((count, self.centres.shape[1], 1))
        spread = generator.chisquare(DEGREES_OF_FREEDOM, (count, 1)) / DEGREES_OF_FREEDOM
        return self.centres[chosen] + (self.roots[chosen] @ normal)[..., 0] / np.sqrt(
            spread
        )

    def log_parts(self, points: Array) -> Array:
        """Log of share times density, by component and point."""
        size, nu = points.shape[1], DEGREES_OF_FREEDOM
        whitened = (points - self.centres[:, None]) @ np.linalg.inv(self.roots).mT
        constant = (
            gammaln((nu + size) / 2) - gammaln(nu / 2) - size / 2 * np.log(nu * np.pi)
        )
        heights = constant + np.log(self.shares) - np.linalg.slogdet(self.roots)[1]
        return heights[:, None] - (nu + size) / 2 * np.log1p((whitened**2).sum(-1) / nu)

    def log_density(self, points: Array) -> Array:
        """Log of the density at each point."""
        return np.logaddexp.reduce(self.log_parts(points), axis=0)


@dataclass(frozen=True)
class Sample:
    """Weighted draws from a posterior."""

    points: Array
    log_likelihoods: Array
    log_weights: Array  # likelihood times prior, over the proposal that gave the draw
    proposal: Mixture  # the latest
    log_favours: Array  # how much more densely than the proposal sifting made it draw here


def effective_size(log_weights: Array) -> float:
    """How many equally weighted draws these are worth (Kish's formula)."""
    return float(1 / np.sum(softmax(log_weights) ** 2))


def sample(
    log_likelihood: OfPoints,
    dimensions: int,
    generator: np.random.Generator,
    wanted: int,
    start: Mixture | None = None,
    emphasis: OfPoints = lambda points: np.zeros(len(points)),
    forecaster: Callable[[], OfPoints | None] = lambda: None,
) -> Sample:
    """Draw until the effective size is `wanted`, or give up after a generous number.

    `start`, the proposal of a similar posterior, shortens the warm-up. `emphasis` is the log
    of a factor by which to over-sample a thin tail; the weights undo it. `forecaster` gives
    a cheap stand-in for the log-likelihood, from the calls made so far, if it has one.
    """
    wide = Mixture(np.ones(1), np.zeros((1, dimensions)), np.eye(dimensions)[None])
    proposal = start or wide
    rounds: list[Sample] = []
    warm_up, forecast = MOST_WARM_UP, None
    while True:
        if forecast:
            points, favours = _sifted(proposal, forecast, emphasis, generator)
        else:
            points, favours = proposal.draw(ROUND, generator), np.zeros(ROUND)
        values = log_likelihood(points)
        log_weights = values + _log_prior(points) - proposal.log_density(points) - favours
        rounds.append(Sample(points, values, log_weights, proposal, favours))
        if (since := len(rounds) - warm_up) > 0:
            kept = _joined(rounds[warm_up:])
            exhausted = len(kept.points) >= MOST_DRAWS * max(wanted, ROUND)
            worth = effective_size(kept.log_weights)
            if exhausted or worth >= wanted:
                return kept
            # A huge weight shows a region that the proposal missed: learn it, and begin again.
            if worth < WASTEFUL * len(kept.points) and len(rounds) < MOST_WARM_UP:
                warm_up, since = len(rounds), 0
        # After the warm-up, learn again only when the number of rounds has doubled.
        if since <= 0 or since.bit_count() == 1:
            recent = rounds[max(0, min(len(rounds), warm_up) - MEMORY) :]
            proposal, support = _next_proposal(recent, emphasis)
            efficient = forecast and effective_size(log_weights) >= EFFICIENT * ROUND
            if efficient or support >= SETTLED * dimensions:
                warm_up = min(warm_up, len(rounds))
            if forecast := forecaster():
                proposal = _rehearsed(proposal, forecast, emphasis, generator)


def _promise(points: Array, proposal: Mixture, forecast: OfPoints) -> Array:
    """The log of how much a run at each of the proposal's points is expected to tell."""
    guesses = forecast(points)
    log_weights = guesses + _log_prior(points) - proposal.log_density(points)
    # DIC holds the variance of the log-likelihood, which turns on draws far from its mean.
    weights = softmax(log_weights)
    squares = (guesses - weights @ guesses) ** 2
    return log_weights + np.log(np.hypot(1, squares / (weights @ squares + 1e-9) - 1))


def _rehearsed(
    proposal: Mixture,
    forecast: OfPoints,
    emphasis: OfPoints,
    generator: np.random.Generator,
) -> Mixture:
    """The proposal, improved on the forecast alone, which can reach further into a tail."""
    points = proposal.draw(CANDIDATES * ROUND, generator)
    aim = _promise(points, proposal, forecast) + emphasis(points)
    return _estimate(points, _flattened(aim), wide=0.35)  # sifting makes a wide draw cheap


def _sifted(
    proposal: Mixture,
    forecast: OfPoints,
    emphasis: OfPoints,
    generator: np.random.Generator,
) -> tuple[Array, Array]:
    """A round chosen from many candidates, and the log of each one's chance over the average."""
    points = proposal.draw(CANDIDATES * ROUND, generator)
    aim = _promise(points, proposal, forecast) + emphasis(points) / 2  # half: runs are dear
    aim = np.maximum(aim - aim.max(), -500)

    def chances(level: float) -> Array:
        return np.minimum(1, UNSIFTED / CANDIDATES + np.exp(aim + level))

    chance = chances(brentq(lambda level: chances(level).sum() - ROUND, -20, 500))
    marks = np.arange(ROUND) + generator.random()
    chosen = np.searchsorted(np.cumsum(chance)[:-1], marks)
    return points[chosen], np.log(CANDIDATES * chance[chosen])


def _joined(rounds: list[Sample]) -> Sample:
    return Sample(
        np.vstack([r.points for r in rounds]),
        np.concatenate([r.log_likelihoods for r in rounds]),
        np.concatenate([r.log_weights for r in rounds]),
        rounds[-1].proposal,
        np.concatenate([r.log_favours for r in rounds]),
    )


def _next_proposal(rounds: list[Sample], emphasis: OfPoints) -> tuple[Mixture, float]:
    """A proposal learnt from these rounds, and the effective size that it rests on."""
    seen = _joined(rounds)
    # Weighing draws against the average of the proposals tames the largest weights.
    pooled = np.logaddexp.reduce([r.proposal.log_density(seen.points) for r in rounds])
    aim = seen.log_likelihoods + _log_prior(seen.points) + emphasis(seen.points)
    log_weights = aim - pooled - seen.log_favours
    return _estimate(seen.points, _flattened(log_weights)), effective_size(log_weights)


def _flattened(log_weights: Array) -> Array:
    """Weights raised to the highest power, up to 1, that leaves enough effective draws."""
    finite = np.maximum(log_weights - log_weights.max(), -1e6)

    def surplus(power: float) -> float:
        return effective_size(power * finite) - LEARNING_SIZE

    return softmax((1 if surplus(1) >= 0 else brentq(surplus, 0, 1)) * finite)


def _estimate(points: Array, weights: Array, wide: float = 0.1) -> Mixture:
    """A mixture fitted by expectation-maximisation, with a `wide` share added for safety."""
    centre = weights @ points
    overall = np.cov(points.T, aweights=weights, ddof=0)
    root = np.linalg.cholesky(overall)
    # Start from slices across the direction of greatest skew, the thinnest in the tail.
    whitened = np.linalg.solve(root, (points - centre).T).T
    order = np.argsort(-whitened @ ((weights * (whitened**2).sum(axis=1)) @ whitened))
    slices = np.empty(len(points), int)
    slices[order] = np.searchsorted(SLICES, np.cumsum(weights[order]))
    membership = np.eye(len(SLICES) + 1)[slices].T

    doubt = points.shape[1] * np.sum(weights**2)  # a few draws' worth, spread like them all
    for _ in range(10):
        parts = membership * weights
        totals = parts.sum(axis=1) + doubt
        centres = (parts @ points + doubt * centre) / totals[:, None]
        offsets = points - centres[:, None]
        scatter = (offsets.mT * parts[:, None]) @ offsets + doubt * overall
        roots = np.linalg.cholesky(scatter / totals[:, None, None])
        fitted = Mixture(totals / totals.sum(), centres, roots)
        membership = softmax(fitted.log_parts(points), axis=0)
    return Mixture(
        np.append((1 - wide) * fitted.shares, wide),
        np.vstack([fitted.centres, centre]),
        np.concatenate([fitted.roots, 1.4 * root[None]]),
    )


def _log_prior(points: Array) -> Array:
    return -((points**2).sum(axis=1) + points.shape[1] * np.log(2 * np.pi)) / 2
