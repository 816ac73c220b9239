"""NumPyro's No-U-Turn Sampler, compiled once for each density and shape of data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp

# isort: split
from numpyro import diagnostics
from numpyro.infer.hmc import hmc

LogDensity = Callable[[Value, Any], Value]  # of a vector of unbounded numbers, given data


@dataclass(frozen=True)
class Chains:
    """Draws after warm-up, with axes chain, draw and coordinate."""

    draws: Array
    divergences: int

    @property
    def pooled(self) -> Array:
        """The draws of all chains, one to a row."""
        return self.draws.reshape(-1, self.draws.shape[-1])


def nuts(
    log_density: LogDensity,
    data: Any,
    starts: Array,
    *,
    seed: int,
    warmup: int,
    draws: int,
    acceptance: float = 0.8,
    mass: str = "diagonal",
    depth: int = 10,
) -> Chains:
    """Run one chain from each row of `starts`.

    `log_density` must be the same function object from call to call, and take all that varies
    through `data` (arrays, or tuples and dicts of them), or it is compiled again. `mass` is
    "diagonal" or "dense" to adapt the mass matrix, or "identity" for a whitened density.
    """
    keys = jax.random.split(jax.random.PRNGKey(seed), len(starts))
    chains = [
        _chain(log_density, warmup, draws, acceptance, mass, depth, key, start, data)
        for key, start in zip(keys, jnp.asarray(starts, dtype=float), strict=True)
    ]
    positions, diverged = (np.stack(part) for part in zip(*chains, strict=True))
    return Chains(positions, int(diverged.sum()))


def r_hat(draws: Array) -> Array:
    """Split R-hat of each quantity. The first two axes are chain and draw."""
    return diagnostics.split_gelman_rubin(np.asarray(draws))


def effective_size(draws: Array) -> Array:
    """Effective sample size of each quantity. The first two axes are chain and draw."""
    return diagnostics.effective_sample_size(np.asarray(draws))


@partial(jax.jit, static_argnums=range(6))
def _chain(
    log_density: LogDensity,
    warmup: int,
    draws: int,
    acceptance: float,
    mass: str,
    depth: int,
    key: Value,
    start: Value,
    data: Any,
) -> tuple[Value, Value]:
    begin, advance = hmc(potential_fn=lambda position: -log_density(position, data))
    first = begin(
        start,
        warmup,
        target_accept_prob=acceptance,
        adapt_mass_matrix=mass != "identity",
        dense_mass={"identity": False, "diagonal": False, "dense": True}[mass],
        max_tree_depth=depth,
        rng_key=key,
    )

    def step(state: Any, _: None) -> tuple[Any, tuple[Value, Value]]:
        state = advance(state)
        return state, (state.z, state.diverging)

    _, (positions, diverged) = jax.lax.scan(step, first, length=warmup + draws)
    return positions[warmup:], diverged[warmup:]
