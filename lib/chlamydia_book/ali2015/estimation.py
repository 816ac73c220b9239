"""Incidence and prevalence from any area's counts, with intervals from NUTS."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book import sampling
from chlamydia_book.ali2015 import ridge
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.model import CONSTANTS, build
from chlamydia_book.ali2015.posterior import Mode, Target, find_mode, objective
from chlamydia_book.ali2015.priors import MODEL_ERROR, NAMES, Priors
from chlamydia_book.arithmetic import Array, Value

CHAINS = 2
WARMUP = 100  # only the step size is tuned
LARGEST_R_HAT = 1.05
FEWEST_EFFECTIVE = 100
LARGEST_STRAIN = 3


@dataclass(frozen=True)
class Diagnostics:
    """The first two are the worst over the constants and every cell's rates."""

    r_hat: float
    effective_size: float
    divergences: int
    draws: int
    misfit: float  # root mean square of residual over SD: about 1 or less in a good fit
    strained: str = ""  # the constant whose median lies furthest out in its prior
    strain: float = 0  # how far, as a normal score

    def warnings(self) -> list[str]:
        """Reasons to doubt the fit, in plain words; none if all is well."""
        found = []
        if not (self.r_hat <= LARGEST_R_HAT and self.effective_size >= FEWEST_EFFECTIVE):
            found.append(
                f"The sampler has not settled (R-hat {self.r_hat:.2f}, "
                f"{self.effective_size:.0f} effective draws). Take more draws."
            )
        if self.divergences > 0.01 * self.draws:
            found.append(
                f"{self.divergences} of {self.draws} draws diverged, so the intervals may be "
                "too narrow."
            )
        if self.misfit > 2:
            found.append(
                f"The model misses the counts by {self.misfit:.1f} times the error allowed. "
                "Look for a break in the series, or allow a larger model error."
            )
        if self.strain > LARGEST_STRAIN:
            found.append(
                f"The fit puts '{self.strained}' far outside its prior ({self.strain:.1f} "
                "standard deviations), and the level of every estimate rests on that. Hold it "
                "at a value that you trust, and compare."
            )
        return found


@dataclass(frozen=True)
class Estimate:
    """Posterior draws, one chain after the other, and how far to trust them."""

    draws: Draws
    diagnostics: Diagnostics


def estimate(
    table: pd.DataFrame,
    *,
    seed: int,
    draws: int = 1000,
    priors: Priors | Mapping[str, Any] | None = None,
    model_error: float = MODEL_ERROR,
) -> Estimate:
    """Fit the model, with full ageing, to one area's table (see `Counts.from_table`).

    `priors` may be a mapping of changes to the paper's (see `Priors.but`).
    """
    counts = Counts.from_table(table)
    chosen = priors if isinstance(priors, Priors) else Priors().but(priors or {})
    target = Target(build(counts, chosen), float(model_error))
    prepare(target, draws)
    return sample(counts, target, find_mode(target), seed=seed, draws=draws)


def prepare(target: Target, draws: int) -> None:
    """Start compiling the sampler, which takes longer than all that comes before it."""
    blank = ridge.Ridge.blank(target)
    sampling.prepare(_log_density, blank, target.model.size, **_tuning(draws))


def sample(
    counts: Counts, target: Target, mode: Mode, *, seed: int, draws: int
) -> Estimate:
    """Draw from the posterior. `draws` is rounded up to give each chain as many, at least 4."""
    generator = np.random.default_rng(seed)
    traced = ridge.trace(target, mode, generator)
    chains = sampling.nuts(
        _log_density,
        traced,
        generator.standard_normal((CHAINS, target.model.size)) / 2,
        seed=seed,
        **_tuning(draws),
    )
    scores = traced.scores(chains.pooled.T)[0]
    result = Draws.at(counts, target.model, scores)
    rates = np.stack([result.outcome.infections, result.outcome.infected])
    watched = np.vstack([scores[:CONSTANTS], rates.reshape(-1, scores.shape[1])])
    watched = by_chain(watched[watched.std(axis=1) > 0])
    strains = np.abs(np.median(scores[:CONSTANTS], axis=1))
    return Estimate(
        result,
        Diagnostics(
            float(sampling.r_hat(watched).max()),
            float(np.abs(sampling.effective_size(watched)).min()),
            chains.divergences,
            scores.shape[1],
            _misfit(result, target.model_error),
            NAMES[strains.argmax()],
            float(strains.max()),
        ),
    )


def by_chain(values: Array) -> Array:
    """Turn the last axis of an estimate's draws into two leading ones, chain and draw."""
    return np.moveaxis(values, -1, 0).reshape(CHAINS, -1, *values.shape[:-1])


def _tuning(draws: int) -> dict[str, Any]:
    each = max(4, -(-draws // CHAINS))
    return {
        "warmup": WARMUP,
        "draws": each,
        "acceptance": 0.85,
        "mass": "identity",
        "depth": 7,
    }


def _misfit(draws: Draws, model_error: float) -> float:
    fitted = np.median(draws.fitted, axis=-1)
    variance = fitted + (model_error * fitted) ** 2 + 1
    return float(np.sqrt(np.nanmean((draws.counts.observed - fitted) ** 2 / variance)))


def _log_density(coordinates: Value, traced: ridge.Ridge) -> Value:
    scores, log_jacobian = traced.scores(coordinates)
    return log_jacobian - objective(scores, traced.target)
