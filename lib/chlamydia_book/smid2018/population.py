"""Who is in the model, and who forms partnerships with whom.

The unit of population is one per sex and single year of age. Axes run sex (men, women),
activity class (low, high), age class.
"""

from dataclasses import dataclass

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.mixing import mixing_probability

SEXES = ("men", "women")
MEN, WOMEN = range(len(SEXES))
AGES = ("15-17", "18-19", "20-24", "25-34", "35-44")
WIDTHS = np.array([3.0, 2.0, 5.0, 10.0, 10.0])  # years, and so units of population
AGEING_RATES = 1 / WIDTHS  # per year


@dataclass(frozen=True)
class Behaviour:
    """Sexual behaviour, which does not change with time."""

    not_yet_active: Array  # v: sex, age
    class_shares: Array  # f: sex, class
    partner_rates: Array  # c, new partners a year: sex, class, age
    partner_ages: Array  # A: sex, own age, partner's age; rows sum to 1

    @property
    def active(self) -> Array:
        """N, the sexually active, by sex, class and age. Ageing leaves it unchanged."""
        by_age = WIDTHS * (1 - self.not_yet_active)
        return self.class_shares[:, :, None] * by_age[:, None, :]


def balanced(wanted: Value, wanted_by_partners: Value) -> Value:
    """Partnerships formed between two groups: the geometric mean of what each wants."""
    return (wanted * wanted_by_partners) ** 0.5


def partnerships_wanted(behaviour: Behaviour, assortativity: Value) -> Array:
    """W, a year. Axes: sex, class, age, partner's class and age, then ε's own, if any."""
    offered = behaviour.active * behaviour.partner_rates
    shares = offered / offered.sum(axis=1, keepdims=True)
    spare = (..., *[None] * np.ndim(assortativity))
    by_class = mixing_probability(
        assortativity,
        np.eye(2)[None, :, None, :, None][spare],
        shares[::-1, None, None, :, :][spare],
    )
    by_age = offered[..., None, None] * behaviour.partner_ages[:, None, :, None, :]
    return by_age[spare] * by_class


def partnerships(behaviour: Behaviour, assortativity: Value) -> Array:
    """P, the partnerships formed a year, with the axes of `partnerships_wanted`."""
    wanted = partnerships_wanted(behaviour, assortativity)
    return balanced(wanted, np.moveaxis(wanted[::-1], (1, 2), (3, 4)))
