"""The equilibrium before testing rose, found without stepping through time.

Given the prevalence z in every group, the force of infection is known, and following one
cohort from 14 to 77 returns new prevalences G(z). The equilibrium solves z = G(z).
"""

from functools import lru_cache

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.dorey2012.model import Inputs, State, step_matrices, transmission
from chlamydia_book.dorey2012.population import (
    ACTIVITY_SHARES,
    BAND_MONTHS,
    BAND_STARTS,
    BANDS,
    GROUPS,
    Population,
    over_partners,
)

PER_SEX = GROUPS[1] * GROUPS[2]
NUDGE = 1e-30  # f(x + ih) has f(x) as its real part and h f'(x) as its imaginary part
MOST_STEPS = 60
HIGHEST_RISK = 0.99  # with deaths, any more could take more people from S than it holds
TINY = 1e-300  # stands in for a divisor of zero, where nobody can infect anybody


def sweep(inputs: Inputs, force: Array) -> tuple[Array, Array]:
    """Prevalence by group under a constant force of infection, and its derivatives.

    The derivatives have one more axis: the band, of the same sex and activity, whose force
    is changed.
    """
    by_band = np.einsum("nkgr->gkrn", force.reshape(-1, *GROUPS)).copy()
    carried, added = _across_bands(inputs, by_band + 1j * NUDGE)

    # Column 0 is a cohort's T and I; column 1 + g is their derivative by the force in band g.
    cohort = np.zeros((2, 1 + len(BANDS), *by_band.shape[1:]))
    totals = []
    for band in range(len(BANDS)):
        moved = times(carried.real[:, :, band], cohort)
        own = (carried[:, :, band] * cohort[:, 0]).sum(axis=1) + added[:, band]
        moved[:, 0], moved[:, 1 + band] = own.real, own.imag / NUDGE
        cohort = moved[:2]
        totals.append(moved[2])
    shares = np.einsum("gckrn->nkgrc", totals).reshape(*force.shape, -1)
    shares = shares / inputs.population.sizes[..., None]
    return shares[..., 0], shares[..., 1:]


def times(left: Value, right: Value) -> Value:
    """Products of matrices held in the first two axes: for many tiny ones, faster than `@`."""
    return np.einsum("ij...,jk...->ik...", left, right)


def reproduction_number(inputs: Inputs) -> Array:
    """R, the spectral radius of G's Jacobian at z = 0. Infection persists above 1."""
    return _growth(inputs, transmission(inputs))[0]


def at_reproduction_number(inputs: Inputs, scaling: Value, number: Value) -> Inputs:
    """The inputs with this α, and with the β that gives this R, which is proportional to it."""
    unit = inputs.but(transmission_rate=1.0, activity_scaling=scaling)
    return unit.but(transmission_rate=number / reproduction_number(unit))


def prevalences(inputs: Inputs, near: Array | None = None) -> Array:
    """Equilibrium prevalence by group; zero where R is at most 1.

    `near`, the equilibrium of inputs that differ only a little, shortens the search.
    """
    weights = transmission(inputs)
    number, shape = _growth(inputs, weights)
    result = np.zeros((*number.shape, *GROUPS))
    endemic = number > 1 + 1e-9  # any closer, and the equilibrium is lost in rounding
    if endemic.any():
        odds = 1.5 * (number[endemic] - 1)[:, None, None, None] * shape[endemic]
        guess = odds / (1 + odds) if near is None else np.tile(near, (len(odds), 1, 1, 1))
        result[endemic] = _solve(inputs, weights[endemic], guess)
    return result


def force_of_infection(weights: Value, prevalence: Value) -> Value:
    """Equation 2. It is used as a monthly risk, so it is capped."""
    return over_partners(weights, prevalence).clip(max=HIGHEST_RISK)


def cohorts(inputs: Inputs) -> State:
    """S, T and I by monthly cohort, at equilibrium."""
    force = force_of_infection(transmission(inputs), prevalences(inputs))
    constant, by_force, _, by_deaths = step_matrices(*inputs.course)
    deaths = inputs.population.mortality[..., None, None]
    month = constant + force[..., None, None] * by_force + deaths * by_deaths

    entering = np.zeros((*force.shape[:-2], GROUPS[2], 3, 1))
    entering[..., 0, 0] = ACTIVITY_SHARES
    bands = []
    for band, months in enumerate(BAND_MONTHS):
        ages, leap = entering, month[..., band, :, :, :]
        while (known := ages.shape[-1]) <= months:  # each pass doubles the ages known
            ages = np.concatenate([ages, leap @ ages[..., : months + 1 - known]], axis=-1)
            leap = leap @ leap
        bands.append(ages[..., :-1])
        entering = ages[..., -1:]
    return State(*np.einsum("...rxm->x...mr", np.concatenate(bands, axis=-1)))


def _across_bands(inputs: Inputs, force: Value) -> tuple[Value, Value]:
    """What each band does to the (T, I) that enter it: a 3 × 2 matrix, and three numbers to add.

    The rows are T and I on leaving, and the band's total of I. With S = N − T − I, a month
    turns u = (T, I) into A u + b N. So u has a steady share of N, and its gap from that share
    is multiplied by A each month: a geometric series.
    """
    people, unit = inputs.population, np.eye(2)[..., None, None, None, None]
    deaths, size, entrants = (
        array.swapaxes(0, 1)[..., None]
        for array in (people.mortality, people.sizes, people.cohort_sizes[:, BAND_STARTS])
    )
    survivors = entrants * (1 - deaths) ** BAND_MONTHS[:, None, None, None]
    constant, by_force, _, by_deaths = step_matrices(*inputs.course)[
        :, 1:, :, None, None, None, None
    ]
    rows = constant + deaths * by_deaths + force * by_force
    month = rows[:, 1:] - rows[:, :1]
    steady = times(_inverse((1 - deaths) * unit - month), rows[:, :1])

    whole = _power(month, 12)
    for band, months in enumerate(BAND_MONTHS.tolist()):
        whole[:, :, band] = _power(whole[:, :, band], months // 12)
    carried = np.concatenate([whole, times(_inverse(unit - month)[1:], unit - whole)])
    if_steady = np.concatenate([steady * survivors, steady[1:] * size])
    return carried, (if_steady - times(carried, steady * entrants))[:, 0]


def _inverse(matrices: Value) -> Value:
    (a, b), (c, d) = matrices
    return np.array([[d, -b], [-c, a]]) * (1 / (a * d - b * c))


def _power(matrices: Value, exponent: int) -> Value:
    if exponent == 1:
        return matrices
    even = _power(times(matrices, matrices), exponent // 2)
    return times(even, matrices) if exponent % 2 else even


@lru_cache(maxsize=8)
def _slopes_at_zero(
    people: Population, duration: float, seeking: float, cure: float
) -> Array:
    inputs = Inputs(
        people, duration_months=duration, treatment_seeking=seeking, efficacy=cure
    )
    return sweep(inputs, np.zeros(GROUPS))[1]


def _growth(inputs: Inputs, weights: Array) -> tuple[Array, Array]:
    """R, and the shape by group in which a trace of infection grows, with 1 at its peak.

    No entry of the Jacobian is negative, so a high power of it leaves only that shape.
    """
    men, women = _jacobian(_slopes_at_zero(inputs.population, *inputs.course), weights)
    power = men @ women
    for _ in range(3):
        largest = power.max(axis=(-2, -1), keepdims=True)
        power = np.linalg.matrix_power(power / (largest + TINY), 16)
    in_men = power.sum(axis=-1, keepdims=True)
    in_men /= in_men.sum(axis=-2, keepdims=True) + TINY
    in_women = women @ in_men
    number = np.sqrt((men @ in_women).sum(axis=(-2, -1)))
    shape = np.stack([number[..., None, None] * in_men, in_women], axis=-3)
    shape /= shape.max(axis=(-3, -2, -1), keepdims=True) + TINY
    return number, shape.reshape(*number.shape, *GROUPS)


def _jacobian(slopes: Array, weights: Array) -> tuple[Array, Array]:
    """Derivatives of G for men by z in women, and of G for women by z in men."""
    by_activity = weights.reshape(*weights.shape[:-2], PER_SEX).swapaxes(-3, -2)
    blocks = (slopes.swapaxes(-3, -2) @ by_activity).swapaxes(-3, -2)
    blocks = blocks.reshape(*blocks.shape[:-3], PER_SEX, PER_SEX)
    return blocks[..., 0, :, :], blocks[..., 1, :, :]


def _solve(inputs: Inputs, weights: Array, guess: Array) -> Array:
    """Newton's method on z / G(z) = 1, which is nearly linear and has no root at zero."""
    unsettled = np.arange(len(guess))
    for _ in range(MOST_STEPS):
        now, own_weights = guess[unsettled], weights[unsettled]
        force = force_of_infection(own_weights, now)
        swept, slopes = sweep(inputs, force)
        ratio = np.divide(now, swept, out=np.ones_like(now), where=swept > 0)
        uncapped = own_weights * (force < HIGHEST_RISK)[..., None, None]
        men, women = _jacobian(slopes * ratio[..., None], uncapped)
        gap_men, gap_women = (swept - now).reshape(-1, 2, PER_SEX, 1).swapaxes(0, 1)
        for_men = np.linalg.solve(np.eye(PER_SEX) - men @ women, gap_men + men @ gap_women)
        change = np.stack([for_men, gap_women + women @ for_men], axis=1).reshape(now.shape)
        guess[unsettled] = np.clip(now + change, now / 10, 1)
        # Convergence is quadratic, so the error left is about the square of this step.
        size = np.abs(change).max(axis=(1, 2, 3)) / now.max(axis=(1, 2, 3))
        unsettled = unsettled[~(size < 1e-5)]
        if not len(unsettled):
            return guess
    raise ArithmeticError(f"No equilibrium was found in {MOST_STEPS} steps.")
