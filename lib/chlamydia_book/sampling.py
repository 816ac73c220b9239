"""NumPyro's No-U-Turn Sampler, compiled once for each density and shape of data."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.threads import in_background

# isort: split
from numpyro import diagnostics
from numpyro.infer.hmc import hmc
from numpyro.infer.util import ParamInfo

LogDensity = Callable[[Value, Any], Value]  # of a vector of unbounded numbers, given data

_UNKNOWN_ENERGY = 1e300  # above any true one, so that the first state found replaces it
_asking = threading.Lock()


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
    """Run one chain from each row of `starts`, side by side.

    `log_density` must be the same function object from call to call, and take all that varies
    through `data` (arrays, or tuples and dicts of them), or it is compiled again. `mass` is
    "diagonal" or "dense" to adapt the mass matrix, or "identity" for a whitened density.
    """
    starts = np.asarray(starts, dtype=float)
    options = warmup, draws, acceptance, mass, depth
    chain = prepare(log_density, data, starts.shape[1], *options).result()
    keys = np.asarray(jax.random.split(jax.random.PRNGKey(seed), len(starts)))

    def run(key: Value, start: Array) -> tuple[Array, Array]:
        return jax.device_get(chain(key, start, data))

    chains = [in_background(run, *each) for each in zip(keys, starts, strict=True)]
    positions, diverged = map(np.stack, zip(*(c.result() for c in chains), strict=True))
    return Chains(positions, int(diverged.sum()))


def prepare(
    log_density: LogDensity,
    data: Any,
    size: int,
    warmup: int,
    draws: int,
    acceptance: float,
    mass: str,
    depth: int,
) -> Future[Any]:
    """Start compiling what `nuts` will need, for `size` coordinates and data of this shape."""
    leaves, layout = jax.tree.flatten((np.zeros(2, np.uint32), np.zeros(size), data))
    shapes = tuple(jax.ShapeDtypeStruct(np.shape(a), jnp.result_type(a)) for a in leaves)
    with _asking:
        return _compiled(
            layout, shapes, log_density, warmup, draws, acceptance, mass, depth
        )


def r_hat(draws: Array) -> Array:
    """Split R-hat of each quantity. The first two axes are chain and draw."""
    return diagnostics.split_gelman_rubin(np.asarray(draws))


def effective_size(draws: Array) -> Array:
    """Effective sample size of each quantity. The first two axes are chain and draw."""
    return diagnostics.effective_sample_size(np.asarray(draws))


@lru_cache(maxsize=32)
def _compiled(layout: Any, shapes: tuple[Any, ...], *fixed: Any) -> Future[Any]:
    # Lowering is Python, which another thread could only slow down. Compiling is not.
    lowered = jax.jit(partial(_chain, *fixed)).lower(*layout.unflatten(shapes))
    return in_background(lowered.compile)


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
        ParamInfo(start, jnp.float64(_UNKNOWN_ENERGY), jnp.zeros_like(start)),
        warmup,
        target_accept_prob=acceptance,
        adapt_mass_matrix=mass != "identity",
        dense_mass={"identity": False, "diagonal": False, "dense": True}[mass],
        max_tree_depth=depth,
        rng_key=key,
    )

    # Asking for the gradient at the start would compile it a second time. So the first turn of
    # the loop takes steps of length zero, and only the energy and gradient are kept from it.
    def step(state: Any, is_first: Value) -> tuple[Any, tuple[Value, Value]]:
        tuning = state.adapt_state
        tuning = tuning._replace(step_size=jnp.where(is_first, 0, tuning.step_size))
        moved = advance(state._replace(adapt_state=tuning))
        begun = state._replace(potential_energy=moved.potential_energy, z_grad=moved.z_grad)
        state = jax.lax.cond(is_first, lambda: begun, lambda: moved)
        return state, (state.z, state.diverging)

    _, (positions, diverged) = jax.lax.scan(step, first, np.arange(1 + warmup + draws) == 0)
    return positions[-draws:], diverged[-draws:]
