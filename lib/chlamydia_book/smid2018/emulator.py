"""A cheap forecast of a model's outputs, learnt from the runs that a sampler has made.

It only decides which draws are worth running. No result is taken from it.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from chlamydia_book.arithmetic import Array

DEGREE = 3
RIDGE = 1e-4  # keeps terms that the runs cannot tell apart from growing large
SMALLEST = 1e-12  # outputs are floored here before their logarithm is taken


@dataclass(frozen=True)
class Emulator:
    """The logarithm of each output, as a polynomial in the inputs."""

    centre: Array
    spread: Array
    coefficients: Array  # term, output
    limits: Array  # least and greatest logarithm of each output among the runs

    @classmethod
    def learn(cls, inputs: Array, outputs: Array) -> "Emulator":
        """By least squares. Both arrays have a row for each run."""
        centre, spread = inputs.mean(axis=0), inputs.std(axis=0) + SMALLEST
        terms = _terms((inputs - centre) / spread)
        logs = np.log(np.maximum(outputs, SMALLEST))
        penalties = RIDGE * len(inputs) * (np.arange(len(terms)) > 0)  # not the constant
        normal = terms @ terms.T + np.diag(penalties)
        limits = np.array([logs.min(axis=0), logs.max(axis=0)])
        return cls(centre, spread, np.linalg.solve(normal, terms @ logs), limits)

    def __call__(self, inputs: Array) -> Array:
        """The outputs to expect, with a row for each row of inputs."""
        logs = _terms((inputs - self.centre) / self.spread).T @ self.coefficients
        return np.exp(logs.clip(self.limits[0], self.limits[1]))


def _terms(inputs: Array) -> Array:
    """Every product of up to DEGREE inputs, by term and run."""
    factors = np.vstack([np.ones(len(inputs)), inputs.T])
    chosen = np.array(list(combinations_with_replacement(range(len(factors)), DEGREE)))
    return factors[chosen].prod(axis=1)
