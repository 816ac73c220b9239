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
from chlamydia_book.compiler import jnp
from chlamydia_book.lewis2020.counts import positive, tested, without_notification
from chlamydia_book.lewis2020.model import OUTCOMES, Rates
from chlamydia_book.lewis2020.numpyro_model import log_terms
from chlamydia_book.lewis2020.posterior import Posterior
from chlamydia_book.lewis2020.priors import Priors

CHAINS = 4
WARMUP = 500  # steps of each chain
GROUP_SLOTS = 3  # tables with up to this many groups share one compiled sampler

# A position holds ln f of each slot, ln s of each slot, logit p, ln λ, ln τ, ln n_U and ln n_A.
_SHARED = 5


class Target(NamedTuple):
    """All that differs from one fit to the next."""

    counts: Array  # a row for each slot; spare rows are zero
    used: Array  # 1 for each coordinate that is a parameter of this variant, else 0
    priors: Priors
    notification: float  # 1 or 0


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
    rates = _rates(np.exp(chains.pooled) * target.used)
    return Posterior(
        groups=tuple(counts.index),
        rates=Rates(*(v.reshape(len(v), -1)[:, : len(counts)] for v in rates)),
        notification=notification,
        r_hat=float(sampling.r_hat(parameters).max()),
        effective_size=float(sampling.effective_size(parameters).min()),
        divergences=chains.divergences,
    )


def make_target(counts: pd.DataFrame, priors: Priors, notification: bool) -> Target:
    """A variant of the model, padded to the common shape."""
    seen = counts if notification else without_notification(counts)
    spare = max(GROUP_SLOTS - len(counts), 0)
    used = ([1] * len(counts) + [0] * spare) * 2 + [1, 1, 1] + [notification] * 2
    return Target(
        np.pad(seen[list(OUTCOMES)].to_numpy(float), [(0, spare), (0, 0)]),
        np.array(used, float),
        Priors(*np.array(priors, float)),  # one type, or JAX would compile again
        np.float64(notification),
    )


def log_density(position: Value, target: Target) -> Value:
    """The log posterior density of a position, up to a constant."""
    rates = _rates(jnp.exp(position))
    priors, likelihood = log_terms(rates, target.counts, target.priors, target.notification)
    # The Jacobian of a logarithm is the value itself, and that of the logit is p (1 − p).
    share = priors.symptomatic_share + 2 * jnp.log1p(-rates.symptomatic_share)
    prior = jnp.hstack(priors._replace(symptomatic_share=share)) + position
    return jnp.where(target.used, prior, -(position**2) / 2).sum() + likelihood


def _rates(values: Value) -> Rates:
    """From the exponentials of a position, which lie along the last axis."""
    slots = (values.shape[-1] - _SHARED) // 2
    force, screening = values[..., :slots], values[..., slots : 2 * slots]
    odds, *others = (values[..., index] for index in range(-_SHARED, 0))
    return Rates(force, screening, odds / (1 + odds), *others)


def _starts(counts: pd.DataFrame, target: Target, generator: np.random.Generator) -> Array:
    """Scattered about a rough estimate.

    A draw from the priors would not do: they make a second, negligible mode near n_A = 1000.
    """
    screening = np.log1p((tested(counts) + 0.5) / (counts["not_tested"] + 0.5))
    force = (positive(counts) + 0.5) / (tested(counts) + 1) * (1 + screening)
    priors = target.priors
    odds = (priors.with_symptoms + 1) / (priors.without_symptoms + 1)
    shared = [odds, priors.clearance_centre, priors.treatment_seeking, 0.01, 0.1]
    spare = [1] * (len(target.counts) - len(counts))
    centre = np.log([*force, *spare, *screening, *spare, *shared]) * target.used
    return centre + generator.uniform(-1, 1, (CHAINS, len(centre)))
