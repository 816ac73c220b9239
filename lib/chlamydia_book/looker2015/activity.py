"""The activity classes, and the prevalence at which each of them settles."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value

# Just above R0 = 1 a step only halves the error, so this many reach a float's precision.
MOST_STEPS = 100
PRECISION = 1e-12  # relative


class Classes(NamedTuple):
    """The share of people in each class (r), and their partners a year (c)."""

    shares: Array
    rates: Array

    @property
    def offered(self) -> Array:
        """w: each class's share of all partnerships."""
        return self.shares * self.rates / (self.shares @ self.rates)


TABLE_1 = Classes(np.array([0.702, 0.230, 0.068]), np.array([0.674, 2.538, 9.452]))


def class_prevalence(reach: Value, assortativity: Value, pool: Value) -> Value:
    """Equilibrium prevalence in a class with a = κ c (`reach`), given M (`pool`).

    M is the prevalence in the common pool of partners. This is the non-negative root of
    a ε y² + b y − a g = 0, in the form that holds for ε = 0 too.
    """
    outside, linear, root = _quadratic(reach, assortativity, pool)
    return 2 * reach * outside / (linear + root)


def class_prevalences(
    potential: Value, assortativity: Value, classes: Classes = TABLE_1
) -> Array:
    """Equilibrium prevalence in each class (last axis), where `potential` is κ = β / γ.

    Newton's method solves Σ w y(M) = M. The left side is concave, so from M = 1 every step
    is downward, and none passes the endemic root.
    """
    potential, own = np.broadcast_arrays(potential, assortativity)
    shape, own, offered = potential.shape, own.ravel(), classes.offered
    reach = np.outer(classes.rates, potential)
    with np.errstate(divide="ignore", invalid="ignore"):
        # R0 > 1 if a class keeps the infection going alone, or a trace in the pool grows.
        growth = offered @ (reach * (1 - own) / (1 - reach * own))
        persists = (reach * own > 1).any(axis=0) | (growth > 1)
        pool, moving = persists.astype(float), persists
        for _ in range(MOST_STEPS):
            prevalences, slopes = _response(reach, own, pool)
            step = (offered @ prevalences - pool) / (offered @ slopes - 1)
            moving = moving & (step > PRECISION * pool) & (step < pool)
            if not moving.any():
                break
            pool = np.where(moving, pool - step, pool)
    return np.where(np.isnan(reach), np.nan, prevalences).T.reshape(*shape, len(offered))


def _quadratic(reach: Value, own: Value, pool: Value) -> tuple[Value, Value, Value]:
    """g, b and the square root of the discriminant."""
    outside = (1 - own) * pool
    linear = 1 + reach * (outside - own)
    return outside, linear, (linear**2 + 4 * reach**2 * own * outside) ** 0.5


def _response(reach: Array, own: Array, pool: Array) -> tuple[Array, Array]:
    """y(M) in each class, and its derivative."""
    _, linear, root = _quadratic(reach, own, pool)
    # Where b < 0 the usual form loses its digits; the root's other form does not.
    prevalences = np.where(
        linear > 0, class_prevalence(reach, own, pool), (root - linear) / (2 * reach * own)
    )
    return prevalences, reach * (1 - own) * (1 - prevalences) / root
