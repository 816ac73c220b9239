"""The whole system from 1900 to 2012, compiled, for a batch of parameter sets at once.

`states` has axes state (the five after S), sex, class, age and draw. Draws come last so that
the processor works on several in one instruction. The population is constant, so S is found
by subtraction and those not yet sexually active need no equation.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Value
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.smid2018 import model
from chlamydia_book.smid2018.population import AGEING_RATES

BURN_IN_YEARS = 90  # 1900 to 1990, with no screening
RAMP_YEARS = 10  # screening then rises in a straight line to its level of 2000
SHARES_IN_1900 = (0.045, 0.005, 0, 0, 0)  # of each state, in the authors' code

_ARRIVING = np.append(0, AGEING_RATES[:-1])[:, None]  # entrants are all susceptible
_LEAVING = AGEING_RATES[:, None]

Pair = tuple[Value, Value]  # states, and the tally of diagnoses, infections and tests


class System(NamedTuple):
    """What the equations need. Every array ends in an axis for draws, or in one of 1."""

    parameters: model.Parameters
    constants: model.Constants
    active: Value  # N: sex, class, age
    class_shares: Value  # f: sex, class, 1
    transmission: Value  # λ per infected person: sex, class, age, their class and age


def rates(system: System, states: Value, volume: Value, ramp: Value) -> Pair:
    """The right-hand side, with τ = `volume` and a share `ramp` of its screening done."""
    p, constants = system.parameters, system.constants
    silent, symptomatic = states[0] + states[3], states[1] + states[4]
    infected = silent + symptomatic
    force = (system.transmission * infected[::-1, None, None]).sum(axis=(3, 4))

    all_silent, all_symptomatic = _both_classes(silent), _both_classes(symptomatic)
    uninfected = _both_classes(system.active) - all_silent - all_symptomatic
    care = constants.care_rate * all_symptomatic
    screens = ramp * jnp.maximum(0, volume - care)
    ratio = model.targeting(p.targeting_start, p.targeting_decay, screens, jnp.exp)
    screening = model.screening_rate(ratio, screens, uninfected, all_silent)

    state = model.State(system.active - infected - states[2], *states)
    by_sex = jnp.stack([p.symptomatic_men, p.symptomatic_women])[:, None, None]
    flows = model.derivatives(
        state, force, screening[:, None], by_sex, p.immunity, constants
    )
    infections = force * (state.susceptible + (1 - p.immunity) * state.immune)
    tally = [screening * all_silent + care, _both_classes(infections), screens + care]
    return jnp.stack(flows[1:]) + _turnover(system, states), jnp.stack(tally)


@jax.jit
def solve(system: System, volumes: Value, steps: int, euler_steps: int) -> Value:
    """A record for each year from 1999, with axes year, quantity, sex, age and draw.

    The quantities are the silent and the symptomatic at the year's end, then its tally.
    `steps` is the number of Runge-Kutta steps in a year. If `euler_steps` is above 0, the
    burn-in takes that many of a cheaper kind instead: they have the same equilibrium, and
    lose accuracy only if it is far from reached by 1990, as happens near extinction.
    """
    everyone = system.active * jnp.ones_like(system.parameters.immunity)
    start = jnp.stack([share * everyone for share in SHARES_IN_1900])
    blank = jnp.zeros((len(volumes) + 1, 5, *_both_classes(everyone).shape))

    def one_year(year: Value, carried: Pair) -> Pair:
        """`year` counts from 2000. Those before it all write the first record."""
        states, records = carried
        volume = volumes[jnp.maximum(year, 0)]

        def slope(time: Value, states: Value) -> Pair:
            return rates(system, states, volume, jnp.clip(1 + time / RAMP_YEARS, 0, 1))

        def advance(step: Value, now: Pair) -> Pair:
            return _runge_kutta(slope, year + step / steps, now, 1 / steps)

        states, tally = jax.lax.fori_loop(0, steps, advance, (states, blank[0, 2:]))
        record = jnp.concatenate([_both_classes(states[:2] + states[3:]), tally])
        return states, records.at[jnp.maximum(year + 1, 0)].set(record)

    first = -RAMP_YEARS - jnp.where(euler_steps > 0, 0, BURN_IN_YEARS)
    states = _cheap_burn_in(system, start, euler_steps)
    return jax.lax.fori_loop(first, len(volumes), one_year, (states, blank))[1]


def _cheap_burn_in(system: System, states: Value, steps: Value) -> Value:
    """Euler's method, implicit in the one fast flow: the treatment of symptoms."""
    treated = system.constants.cure * system.constants.care_rate
    sizes = 1 / (steps + treated * jnp.array([0, 1, 0, 0, 1]).reshape(-1, 1, 1, 1, 1))

    def advance(_: Value, states: Value) -> Value:
        return states + sizes * rates(system, states, 0, 0)[0]

    return jax.lax.fori_loop(0, BURN_IN_YEARS * steps, advance, states)


def _runge_kutta(
    slope: Callable[[Value, Value], Pair], time: Value, now: Pair, size: Value
) -> Pair:
    """One classical fourth-order step."""
    reaches = size * jnp.array([0, 1, 1, 2, 0]) / 2
    weights = size * jnp.array([1, 2, 2, 1]) / 6

    def stage(index: Value, carried: tuple[Value, Pair]) -> tuple[Value, Pair]:
        trial, (states, tally) = carried
        change, events = slope(time + reaches[index], trial)
        after = states + weights[index] * change, tally + weights[index] * events
        return now[0] + reaches[index + 1] * change, after

    # Written out in full, the stages are fused by the compiler, which repeats their work.
    return jax.lax.fori_loop(0, 4, stage, (now[0], now))[1]


def _turnover(system: System, states: Value) -> Value:
    """Change by ageing and by switching between activity classes."""
    ageing = _ARRIVING * jnp.roll(states, 1, axis=-2) - _LEAVING * states
    redrawn = system.class_shares * _both_classes(states)[:, :, None]
    return ageing + system.constants.switching_rate * (redrawn - states)


def _both_classes(values: Value) -> Value:
    return values[..., 0, :, :] + values[..., 1, :, :]
