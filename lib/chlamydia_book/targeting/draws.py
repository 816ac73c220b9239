"""Draws from the priors, in which draw i is one world for every area, sex and year."""

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.targeting.priors import QUANTITIES, Priors


class Draws:
    """Each stream is seeded by its name, so no draw depends on what was drawn before it."""

    def __init__(self, priors: Priors, size: int, seed: int) -> None:
        self.priors, self.size, self.seed = priors, size, seed
        self._shared: dict[tuple[object, ...], Array] = {}

    def stream(self, *labels: object) -> np.random.Generator:
        """Random numbers that depend only on the seed and the labels."""
        name = "\n".join(map(str, labels)).encode(errors="replace")
        return np.random.default_rng([self.seed, int.from_bytes(name)])

    def shared(self, *labels: object) -> Array:
        """Standard normal scores that many areas use, and so are kept."""
        if labels not in self._shared:
            self._shared[labels] = self.stream(*labels).standard_normal(self.size)
        return self._shared[labels]

    def quantity(self, name: str, sex: str, area: str) -> Array:
        """Draws of one quantity. Only its part by area differs from area to area."""
        parts = np.array(QUANTITIES[name].parts)
        common, by_sex, by_area = parts / np.linalg.norm(parts)
        score = common * self.shared(name) + by_sex * self.shared(name, sex)
        if by_area:
            score += by_area * self.stream(name, "in", area).standard_normal(self.size)
        return self.priors.at(name, sex, score)

    def walk(self, name: str, years: range, anchor: int, sex: str, area: str) -> Array:
        """A random walk that is 0 in the year `anchor`, with a line for each year.

        Half its variance is common to all, and half belongs to this area and sex.
        """
        steps = self.stream(name, sex, area).standard_normal((len(years), self.size))
        for step, year in zip(steps, years, strict=True):
            step += self.shared(name, year)
        path = np.cumsum(steps, axis=0)
        return (path - path[years.index(anchor)]) * (self.priors.spreads[name] / 2**0.5)
