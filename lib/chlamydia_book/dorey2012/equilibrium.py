"""The equilibrium before testing rose, found without stepping through time.

Given the prevalence z in every group, the force of infection is known, and following one
cohort from 14 to 77 returns new prevalences G(z). The equilibrium solves z = G(z).
"""

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.dorey2012.model import Inputs, State, step, transmission
from chlamydia_book.dorey2012.population import (
    ACTIVITY_SHARES,
    BAND_MONTHS,
    BAND_OF_COHORT,
    BANDS,
    GROUPS,
    over_partners,
)

PER_SEX = GROUPS[1] * GROUPS[2]
NUDGE = 1e-30  # f(x + ih) has f(x) as its real part and h f'(x) as its imaginary part
MOST_STEPS = 60
HIGHEST_RISK = 0.99  # with deaths, any more could take more people from S than it holds


def sweep(inputs: Inputs, force: Array) -> tuple[Array, Array]:
    """Prevalence by group under a constant force of infection, and its derivatives.

    The derivatives have one more axis: the band, of the same sex and activity, whose force
    is changed. Within a band each month is the same linear map of (S, T, I, running total
    of I), so a whole band is one power of a 4 × 4 matrix.
    """
    month = np.zeros((*force.shape, 4, 4), complex)
    mortality = inputs.population.mortality[..., None]
    rows = step(
        State(*np.eye(3)), force[..., None] + 1j * NUDGE, 0, mortality, *inputs.course
    )
    month[..., :3, :3] = np.stack(rows, axis=-2)
    month[..., 3, 2:] = 1

    # Column 0 is the cohort; column 1 + g is its derivative by the force in band g.
    cohort = np.zeros((*force.shape[:-2], GROUPS[2], 3, 1 + len(BANDS)))
    cohort[..., 0, 0] = ACTIVITY_SHARES
    totals = []
    for band, months in enumerate(BAND_MONTHS):
        whole = np.linalg.matrix_power(month[..., band, :, :, :], months)[..., :3]
        moved = whole.real @ cohort
        moved[..., 1 + band] = (whole.imag @ cohort[..., :1])[..., 0] / NUDGE
        cohort = moved[..., :3, :]
        totals.append(moved[..., 3, :])
    shares = np.stack(totals, axis=-3) / inputs.population.sizes[..., None]
    return shares[..., 0], shares[..., 1:]


def reproduction_number(inputs: Inputs) -> Array:
    """R, the spectral radius of G's Jacobian at z = 0. Infection persists above 1."""
    _, slopes = sweep(inputs, np.zeros(GROUPS))
    men, women = _jacobian(slopes, transmission(inputs))
    return np.sqrt(np.abs(np.linalg.eigvals(men @ women)).max(axis=-1))


def at_reproduction_number(inputs: Inputs, scaling: Value, number: Value) -> Inputs:
    """The inputs with this α, and with the β that gives this R, which is proportional to it."""
    unit = inputs.but(transmission_rate=1.0, activity_scaling=scaling)
    return unit.but(transmission_rate=number / reproduction_number(unit))


def prevalences(inputs: Inputs) -> Array:
    """Equilibrium prevalence by group; zero where R is at most 1."""
    number = reproduction_number(inputs)
    weights = transmission(inputs)
    result = np.zeros((*number.shape, *GROUPS))
    endemic = number > 1 + 1e-9  # any closer, and the equilibrium is lost in rounding
    if endemic.any():
        result[endemic] = _solve(inputs, weights[endemic], number[endemic])
    return result


def force_of_infection(weights: Value, prevalence: Value) -> Value:
    """Equation 2. It is used as a monthly risk, so it is capped."""
    return over_partners(weights, prevalence).clip(max=HIGHEST_RISK)


def cohorts(inputs: Inputs) -> State:
    """S, T and I by monthly cohort, at equilibrium."""
    force = force_of_infection(transmission(inputs), prevalences(inputs))
    nobody = np.zeros_like(force[..., 0, :])
    ages = [State(nobody + ACTIVITY_SHARES, nobody, nobody)]
    for band in BAND_OF_COHORT[:-1]:
        mortality = inputs.population.mortality[:, band]
        ages.append(step(ages[-1], force[..., band, :], 0, mortality, *inputs.course))
    return State(*(np.stack(state, axis=-2) for state in zip(*ages, strict=True)))


def _jacobian(slopes: Array, weights: Array) -> tuple[Array, Array]:
    """Derivatives of G for men by z in women, and of G for women by z in men."""
    by_activity = weights.reshape(*weights.shape[:-2], PER_SEX).swapaxes(-3, -2)
    blocks = (slopes.swapaxes(-3, -2) @ by_activity).swapaxes(-3, -2)
    blocks = blocks.reshape(*blocks.shape[:-3], PER_SEX, PER_SEX)
    return blocks[..., 0, :, :], blocks[..., 1, :, :]


def _solve(inputs: Inputs, weights: Array, number: Array) -> Array:
    """Newton's method on z / G(z) = 1, which is nearly linear and has no root at zero."""
    guess = _first_guess(inputs, weights, number)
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
    raise ArithmeticError(f"No equilibrium was found at R = {number[unsettled]}.")


def _first_guess(inputs: Inputs, weights: Array, number: Array) -> Array:
    """The shape in which a trace of infection grows, at about the right height."""
    men, women = _jacobian(sweep(inputs, np.zeros(GROUPS))[1], weights)
    in_men = np.linalg.matrix_power(men @ women, 16).sum(axis=-1, keepdims=True)
    in_women = women @ in_men / number[:, None, None]
    shape = np.stack([in_men, in_women], axis=1).reshape(-1, *GROUPS)
    odds = 1.5 * (number - 1) / shape.max(axis=(1, 2, 3))
    scaled = odds[:, None, None, None] * shape
    return scaled / (1 + scaled)
