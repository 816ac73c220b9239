"""Screening in a model of one class, with targeting and partial immunity. Time is in years.

Its arrows and its rule for targeting are Smid's, without symptoms.
"""

from dataclasses import dataclass, replace

from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.smid2018 import model


@dataclass(frozen=True)
class OneClass:
    """A class at its steady state. The defaults are round numbers, fitted to nothing."""

    prevalence: float = 0.2  # p
    immunity: float = 0.0  # κ
    clearance_rate: float = 1.0  # γ
    turnover: float = 0.1  # μ
    tests: float = 0.3  # T, per person a year
    cure: float = 0.75  # c, for each infection found
    targeting_start: float = 2.0  # η₁
    targeting_decay: float = 0.0  # η₂

    def but(self, **changes: float) -> "OneClass":
        """A copy with some inputs changed."""
        return replace(self, **changes)

    def cure_rate(self, extra_tests: float = 0) -> float:
        """s = c η T. A cut stops at no tests."""
        tests = max(self.tests + extra_tests, 0)
        ratio = model.targeting(self.targeting_start, self.targeting_decay, tests)
        return self.cure * ratio * tests

    @property
    def exit_rate(self) -> float:
        """g, the rate at which an infection ends before testing changes."""
        return self.clearance_rate + self.turnover + self.cure_rate()

    def never_immune(self, number: float) -> float:
        """S at the steady state, if R is `number`."""
        lifetime = 1 + self.clearance_rate / self.turnover
        return 1 / (1 + lifetime * number * self.prevalence)

    @property
    def reproduction_number(self) -> float:
        """The R, under present testing, that holds prevalence steady."""

        def surplus(number: float) -> float:
            partly = (1 - self.immunity) * (1 - self.prevalence)
            return number * (self.immunity * self.never_immune(number) + partly) - 1

        return brentq(surplus, 1, 1e6, xtol=1e-14)


def amplification(never_immune: Value, prevalence: Value, immunity: Value) -> Value:
    """A: the percentage by which steady prevalence moves when R moves by 1%."""
    partly = (1 - immunity) * (1 - prevalence)
    brake = immunity * never_immune * (1 - never_immune) + (1 - immunity) * prevalence
    return (immunity * never_immune**2 + partly) / brake


def project(group: OneClass, added_cures: float, years: Array) -> tuple[Array, Array]:
    """The relative change in prevalence, and infections averted so far, at each of `years`.

    `added_cures` is the change in the rate at which screening cures an infection.
    """
    number, ending = group.reproduction_number, group.exit_rate
    constants = model.Constants(group.clearance_rate, 0, 1, 1)
    cures, infections = group.cure_rate() + added_cures, ending * group.prevalence

    def slope(_: float, values: Array) -> list[float]:
        first, immune, repeat, _ = values
        state = model.State(1 - first - immune - repeat, first, 0, immune, repeat, 0)
        force = number * ending * (first + repeat)
        flows = model.derivatives(state, force, cures, 0, group.immunity, constants)
        at_risk = state.susceptible + (1 - group.immunity) * immune
        return [
            flows.first_silent - group.turnover * first,
            flows.immune - group.turnover * immune,
            flows.repeat_silent - group.turnover * repeat,
            infections - force * at_risk,
        ]

    never = group.never_immune(number)
    first = number * group.prevalence * never
    start = [first, 1 - group.prevalence - never, group.prevalence - first, 0]
    path = solve_ivp(slope, (0, years[-1]), start, "LSODA", years, rtol=1e-9, atol=1e-12)
    return (path.y[0] + path.y[2]) / group.prevalence - 1, path.y[3]
