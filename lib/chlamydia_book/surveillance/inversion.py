"""The model run backwards: from a test rate and a diagnosis rate to the steady state."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.surveillance.model import Parameters

_MOST_STEPS = 60  # England's counts need four; a positivity near the sensitivity needs more
_SETTLED = (
    1e-6  # a relative step; the error that Newton's method leaves is about its square
)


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
    #     p (λ + σs) (εT − D + rise·S − bend·S²) + gain·S·s (s + τ) = 0.
    contrast = sensitivity - false_positive
    miscount = counted * sensitivity - false_positive
    excess = false_positive * tests - diagnoses
    rise, bend = contrast * seeking + miscount * tests, miscount * seeking
    found = symptomatic * sensitivity
    leaving, slowing = symptomatic * clearance + found * tests, found * seeking
    gain, ending = contrast * (sensitivity - found), tests + seeking
    gained = gain * seeking
    return (
        slowing * bend + gained * seeking,
        -(leaving * bend + slowing * rise + gained * (tests + ending)),
        leaving * rise - slowing * excess + gain * tests * ending,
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
    """Newton's method from 0. The cubic is concave there, so it climbs to the first root."""
    third, second, first, constant = coefficients
    root = -constant / first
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
