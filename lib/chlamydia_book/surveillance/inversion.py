"""The model run backwards: from a test rate and a diagnosis rate to the steady state."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.surveillance.model import Parameters

_MOST_STEPS = 60  # usual counts need two or three; a positivity near σ needs more
_SETTLED = 3e-5  # a relative step; the error that it leaves is about its square
_HALVINGS = 90  # full precision, even for a root that is a billionth of its bracket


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

    Nothing is clipped: too few diagnoses give a negative prevalence, marked as not valid.
    A very poor test, with care sought slowly, can leave two steady states. One is returned.
    """
    tests = np.asarray(tests, dtype=float)
    with np.errstate(all="ignore"):
        coefficients = cubic(tests, diagnoses, parameters)
        usual = diagnoses < parameters.sensitivity * tests
        share, settled = _first_root(coefficients, usual)
        found = _solution(share, tests, parameters, usual & settled)
        if found.valid.all():
            return found
        missed = ~found.valid & _may_have_a_root(tests, diagnoses, parameters)
        if not missed.any():
            return found

        def of_missed(values: Value) -> Array:
            return np.broadcast_to(values, missed.shape)[missed]

        searched = np.full(missed.shape, np.nan)
        searched[missed] = _lowest_valid_root(
            np.array([*map(of_missed, coefficients)]),
            of_missed(tests),
            Parameters._make(map(of_missed, parameters)),
        )
        rescued = np.isfinite(searched)
        share = np.where(rescued, searched, share)
        return _solution(share, tests, parameters, found.valid | rescued)


def _solution(
    share: Value, tests: Value, parameters: Parameters, solved: Value
) -> Solution:
    force, screening, prevalence, incidence = unknowns(share, tests, parameters)
    valid = solved & (share > 0) & (screening > 0) & (prevalence < 1)
    return Solution(force, screening, prevalence, incidence, valid)


def _may_have_a_root(tests: Value, diagnoses: Value, parameters: Parameters) -> Value:
    """False where no steady state can give this positivity, which spares most searches."""
    symptomatic, _, seeking, sensitivity, false_positive, _ = parameters
    # D − εT is at least S ((σ − ε) τ − εT), so only a very poor test can go below ε.
    poor = (sensitivity - false_positive) * seeking < false_positive * tests
    below_ceiling = diagnoses < np.maximum(sensitivity, false_positive) * tests
    above_floor = poor | (diagnoses > false_positive * tests)
    return below_ceiling & above_floor & np.isfinite(symptomatic)


def _lowest_valid_root(coefficients: Array, tests: Array, parameters: Parameters) -> Array:
    """By bisection between the turning points, which is slow but misses none. Else NaN."""
    third, second, first, _ = coefficients
    most = np.minimum(tests / parameters.care_seeking, 1)
    pivot = -second - np.copysign(np.sqrt(second**2 - 3 * third * first), second)
    turns = np.clip(np.nan_to_num([pivot / (3 * third), first / pivot]), 0, most)
    edges = np.sort([np.zeros_like(most), *turns, most], axis=0)
    signs = np.sign(polyval(edges, coefficients[::-1], tensor=False))
    low, high = edges[:-1], edges[1:]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = np.sign(polyval(middle, coefficients[::-1], tensor=False)) == signs[:-1]
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    valid = _solution(low, tests, parameters, signs[:-1] != signs[1:]).valid
    return np.fmin.reduce(np.where(valid, low, np.nan))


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
