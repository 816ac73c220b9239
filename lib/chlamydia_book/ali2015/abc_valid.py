"""An SMC-ABC sampler whose every move leaves the ABC posterior as it is.

A particle is its scores together with the noise of its run, and both are standard normal under
the prior. A move that preserves that prior needs no ratio of densities: it is accepted exactly
when the run stays within the tolerance.
"""

import numpy as np
import pandas as pd

from chlamydia_book.ali2015.distance import (
    Particles,
    Ruler,
    mean_error,
    normals,
    random_bits,
)
from chlamydia_book.ali2015.model import CONSTANTS, constants_of
from chlamydia_book.ali2015.priors import MODEL_ERROR, NAMES
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax

PRIOR_BATCHES = 10
NOISE_REDRAWN = 0.02  # a fresh run would seldom stay within a tight tolerance
ACCEPTANCE = 0.25


def sample(
    ruler: Ruler,
    curvature: Array,
    generator: np.random.Generator,
    *,
    tolerance: float,
    particles: int = 64,
    sweeps: int = 30,
    most_rounds: int = 250,
) -> Particles:
    """Shrink the tolerance to the one given, or as far as `most_rounds` allow.

    `curvature` is that of the mode at the default model error. It only sets the size of the
    moves, which are short in the directions that the counts hold tightly.
    """
    stiffness, basis = np.linalg.eigh(curvature - np.eye(len(curvature)))
    axes = jax.device_put(basis.astype(np.float32))
    shape = (len(basis), particles)

    def measure(points: Value, noise: Value) -> Array:
        return np.asarray(_error_at(ruler, axes, points, noise))

    batches = [
        (normals(shape, generator), ruler.noise(particles, generator))
        for _ in range(PRIOR_BATCHES)
    ]
    errors = np.concatenate([measure(*batch) for batch in batches])
    points, noise = (np.concatenate(part, axis=-1) for part in zip(*batches, strict=True))
    chosen = np.argsort(errors)[:particles]
    points, noise, errors = (a.take(chosen, axis=-1) for a in (points, noise, errors))

    rounds: list[list[float]] = []
    reach, limit = 0.3, np.inf
    while limit > tolerance and len(rounds) < most_rounds:
        limit = max(float(np.quantile(errors, 0.25)), tolerance)
        survivors = generator.permutation(np.flatnonzero(errors <= limit))
        chosen = np.resize(survivors, particles)
        points, noise, errors = (a.take(chosen, axis=-1) for a in (points, noise, errors))
        narrowing = np.sqrt(1 + stiffness * (MODEL_ERROR / (1.5 * limit)) ** 2)[:, None]
        rates = []
        for _ in range(sweeps):
            step = np.minimum(1, reach / narrowing).astype(np.float32)
            new = np.sqrt(1 - step**2) * points + step * normals(shape, generator)
            places = generator.integers(noise.size, size=round(NOISE_REDRAWN * noise.size))
            before = noise.take(places)
            noise.put(places, random_bits(len(places), generator))
            new_errors = measure(new, noise)
            moved = new_errors <= limit
            undone = ~moved[places % particles]
            noise.put(places[undone], before[undone])
            points, errors = (
                np.where(moved, new, points),
                np.where(moved, new_errors, errors),
            )
            rates.append(moved.mean())
            reach = min(max(reach * np.exp(0.3 * (rates[-1] - ACCEPTANCE)), 0.003), 1)
        spread = constants_of(ruler.model, basis[:CONSTANTS] @ points).std(axis=1)
        proposals = particles * (PRIOR_BATCHES + sweeps * (len(rounds) + 1))
        rounds.append([limit, np.mean(rates), proposals, *spread])
    columns = ["tolerance", "acceptance", "proposals", *NAMES]
    return Particles(basis @ points, errors, pd.DataFrame(rounds, columns=columns))


@jax.jit
def _error_at(ruler: Ruler, axes: Value, points: Value, noise: Value) -> Value:
    scores = axes @ points
    return mean_error(ruler, constants_of(ruler.model, scores), scores, noise)
