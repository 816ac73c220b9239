"""The model run backwards: from a test rate and a diagnosis rate to the steady state."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.surveillance.model import Parameters

_MOST_STEPS = 60  # usual counts need two or three; a positivity near σ needs more
_SETTLED = 3e-5  # a relative step; the error that it leaves is about its square


class Solution(NamedTuple):
    """Per sexually active person and per year. Where not `valid`, the values mean nothing."""

    force: Value  # f
    screening: Value  # s
    prevalence: Value
    incidence: Value
    valid: Value

    @property
    def duration(self) -> Value:
        """The mean length of an infection, in years."""
        return self.prevalence / self.incidence

    def masked(self) -> "Solution":
        """The same, with NaN wherever there is no valid solution."""
        force, screening, prevalence, incidence = np.where(self.valid, self[:-1], np.nan)
        return Solution(force, screening, prevalence, incidence, self.valid)


def cubic(tests: Value, diagnoses: Value, parameters: Parameters) -> tuple[Value, ...]:
    """The coefficients, highest power first, of the cubic whose root is S."""
    symptomatic, clearance, seeking, sensitivity, false_positive, counted = parameters
    # With s = T − τS, diagnoses balance when
    #     (leaving − found·τS) (excess + rise·S − miscount·τS²) + gain·S·s (s + τ) = 0.
    found, miscount = symptomatic * sensitivity, counted * sensitivity - false_positive
    leaving = symptomatic * clearance + found * tests
    excess = false_positive * tests - diagnoses
    rise = (sensitivity - false_positive) * seeking + miscount * tests
    gain = (sensitivity - false_positive) * (sensitivity - found)
    return (
        (found * miscount + gain) * seeking**2,
        (leaving * miscount + found * rise + gain * (2 * tests + seeking)) * -seeking,
        leaving * rise - found * seeking * excess + gain * tests * (tests + seeking),
        leaving * excess,
    )


def unknowns(share: Value, tests: Value, parameters: Parameters) -> tuple[Value, ...]:
    """The force of infection, screening rate, prevalence and incidence, given S."""
    symptomatic, clearance, seeking, sensitivity, *_ = parameters
    screening = tests - seeking * share
    cured = sensitivity * (screening + seeking) * share
    incidence = cured / symptomatic
    prevalence = share + (incidence - cured) / (clearance + sensitivity * screening)
    return incidence / (1 - prevalence), screening, prevalence, incidence


def invert(tests: Value, diagnoses: Value, parameters: Parameters) -> Solution:
    """The steady state that gives these rates per person per year. Arrays broadcast.

    Nothing is clipped: a positivity below ε gives a negative prevalence, marked as not valid.
    """
    tests = np.asarray(tests, dtype=float)
    with np.errstate(all="ignore"):
        possible = diagnoses < parameters.sensitivity * tests
        share, settled = _first_root(cubic(tests, diagnoses, parameters), possible)
        force, screening, prevalence, incidence = unknowns(share, tests, parameters)
    valid = possible & settled & (share > 0) & (screening > 0) & (prevalence < 1)
    return Solution(force, screening, prevalence, incidence, valid)


def _first_root(coefficients: tuple[Array, ...], wanted: Value) -> tuple[Array, Value]:
    """Newton's method. For any usable test the cubic is concave, so it climbs to the root."""
    third, second, first, constant = coefficients
    root = constant * first / (constant * second - first**2)  # Halley's step from 0
    for _ in range(_MOST_STEPS):
        # Horner's rule for the value and the slope together, in place to spare allocations.
        slope = third * root
        step = slope + second
        slope += step
        slope *= root
        step *= root
        step += first
        slope += step
        step *= root
        step += constant
        step /= slope
        root -= step
        step /= root
        moving = abs(step) > _SETTLED
        if not (moving & wanted).any():
            break
    return root, ~moving
