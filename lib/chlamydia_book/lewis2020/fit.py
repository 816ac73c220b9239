"""Sampling the posterior with NumPyro's NUTS.

Compiling the sampler costs several times as much as running it, so every variant of the model
has one shape. A coordinate that a variant does not use is given a standard normal density of
its own, which leaves the posterior of the others as it was.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from chlamydia_book import sampling
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.lewis2020 import model
from chlamydia_book.lewis2020.counts import positive, tested, without_notification
from chlamydia_book.lewis2020.model import OUTCOMES, Rates
from chlamydia_book.lewis2020.posterior import Posterior
from chlamydia_book.lewis2020.priors import TREATMENT_SHAPE, VAGUE_MEAN, Priors

CHAINS = 4
WARMUP = 500  # steps of each chain
GROUP_SLOTS = 3  # tables with up to this many groups share one compiled sampler

# A position holds logit p, ln λ, ln τ, ln n_U, ln n_A, and then ln f and ln s of each group.
_FIRST_VAGUE, _FIRST_GROUP = 3, 5


class Target(NamedTuple):
    """All that differs from one fit to the next."""

    counts: Array  # a row for each slot; spare rows are zero
    used: Array  # 1 for each coordinate that is a parameter of this variant, else 0
    priors: Priors


def fit(
    counts: pd.DataFrame,
    priors: Priors,
    *,
    notification: bool = False,
    draws: int = 9000,
    seed: int = 1,
) -> Posterior:
    """Fit one sex's counts, which have a row for each group and the columns OUTCOMES.

    With `notification`, tests after partner notification have rates of their own.
    """
    target = make_target(counts, priors, notification)
    chains = sampling.nuts(
        log_density,
        target,
        _starts(counts, target, np.random.default_rng(seed)),
        seed=seed,
        warmup=WARMUP,
        draws=-(-draws // CHAINS),
        acceptance=0.9,
        mass="dense",
    )
    parameters = chains.draws[..., target.used > 0]
    rates = _rates(chains.pooled, target.used, np)
    return Posterior(
        groups=tuple(counts.index),
        rates=Rates(*(values[:, : len(counts)] for values in rates)),
        notification=notification,
        r_hat=float(sampling.r_hat(parameters).max()),
        effective_size=float(sampling.effective_size(parameters).min()),
        divergences=chains.divergences,
    )


def make_target(counts: pd.DataFrame, priors: Priors, notification: bool) -> Target:
    """A variant of the model, padded to the common shape."""
    seen = counts if notification else without_notification(counts)
    spare = max(GROUP_SLOTS - len(counts), 0)
    used = [1, 1, 1] + [notification] * 2 + [1, 1] * len(counts) + [0, 0] * spare
    return Target(
        np.pad(seen[list(OUTCOMES)].to_numpy(float), [(0, spare), (0, 0)]),
        np.array(used, float),
        Priors(*np.array(priors, float)),  # one type, or JAX would compile again
    )


def log_density(position: Value, target: Target) -> Value:
    """The log posterior density of a position, up to a constant."""
    prior = jnp.where(target.used, _log_priors(position, target.priors), -(position**2) / 2)
    rates = _rates(position, target.used, jnp)
    return prior.sum() + model.log_likelihood(rates, target.counts, jnp).sum()


def _rates(position: Value, used: Value, numpy: Value) -> Rates:
    values = numpy.exp(position)
    odds, clearance, treatment, uninfected, infected = (
        values[..., index : index + 1] * used[index] for index in range(_FIRST_GROUP)
    )
    force, screening = values[..., _FIRST_GROUP::2], values[..., _FIRST_GROUP + 1 :: 2]
    return Rates(
        force, screening, odds / (1 + odds), clearance, treatment, uninfected, infected
    )


def _log_priors(position: Value, priors: Priors) -> Value:
    """The prior of each coordinate, with the Jacobian of its logit or logarithm."""
    logit, log_clearance, log_treatment = position[:_FIRST_VAGUE]
    share = (priors.with_symptoms + 1) * jax.nn.log_sigmoid(logit)
    share += (priors.without_symptoms + 1) * jax.nn.log_sigmoid(-logit)
    centre, spread = priors.clearance_centre, priors.clearance_spread
    clearance = jnp.where(
        priors.log_normal_clearance,
        -(((log_clearance - jnp.log(centre)) / spread) ** 2) / 2,
        log_clearance - ((jnp.exp(log_clearance) - centre) / spread) ** 2 / 2,
    )
    treatment = TREATMENT_SHAPE * (
        log_treatment - jnp.exp(log_treatment) / priors.treatment_seeking
    )
    vague = position[_FIRST_VAGUE:] - jnp.exp(position[_FIRST_VAGUE:]) / VAGUE_MEAN
    return jnp.concatenate([jnp.stack([share, clearance, treatment]), vague])


def _starts(counts: pd.DataFrame, target: Target, generator: np.random.Generator) -> Array:
    """Scattered about a rough estimate.

    A draw from the priors would not do: they make a second, negligible mode near n_A = 1000.
    """
    screening = np.log1p((tested(counts) + 0.5) / (counts["not_tested"] + 0.5))
    force = (positive(counts) + 0.5) / (tested(counts) + 1) * (1 + screening)
    priors = target.priors
    shared = [0.5, priors.clearance_centre, priors.treatment_seeking, 0.01, 0.1]
    rough = np.log([*shared, *np.column_stack([force, screening]).flat])
    centre = np.pad(rough, (0, len(target.used) - len(rough))) * target.used
    return centre + generator.uniform(-1, 1, (CHAINS, len(centre)))
