"""Worlds from Smid's transmission model, with the assumed behaviour of its example."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.smid2018 import example, model, solver
from chlamydia_book.smid2018.population import WIDTHS, partnerships
from chlamydia_book.smid2018.summaries import YOUNG
from chlamydia_book.worlds.design import AGES, SEXES, YEARS, plausible, testing

POPULATIONS = (2000, 20_000, 3_500_000)  # of each sex: a village, a town, and England
BY_AGE = np.array([1, 1, 1, 0.4, 0.2])  # tests a person, against those at 15-24
BURN_IN_YEARS, STEPS = 40, 36  # Euler steps in a year
BATCH = 64  # worlds solved together; another size would need another compilation
JUMP_YEAR = int(YEARS[len(YEARS) // 2])


class Batch(NamedTuple):
    """Worlds run along the last axis of every array."""

    system: solver.System
    volumes: Array  # tests a year: year, sex, age
    targeting: Array  # η: year, sex, age


def simulate(count: int, seed: int, jump: float = 1) -> pd.DataFrame:
    """So many plausible worlds, with Poisson noise in their counts.

    From JUMP_YEAR on, targeting is multiplied by `jump` in every second world, and divided by
    it in the others. The worlds are those that would be kept without it.
    """
    rng, kept = np.random.default_rng([seed, 1]), list[pd.DataFrame]()
    while len(kept) < count:
        batch = _drawn(rng)
        usual = _rates(batch)
        good = [n for n in range(BATCH) if _plausible(usual, n)][: count - len(kept)]
        places, targeting = len(kept) + np.arange(len(good)), batch.targeting.copy()
        targeting[YEARS >= JUMP_YEAR] *= _factors(good, places, jump)
        rates = usual if jump == 1 else _rates(batch._replace(targeting=targeting))
        for n, place in zip(good, places, strict=True):
            own = {name: values[..., n] for name, values in rates.items()}
            kept.append(_counted(own, int(place), seed))
    return pd.concat(kept, ignore_index=True)


def _factors(good: list[int], places: Value, jump: float) -> Array:
    factors = np.ones(BATCH)
    factors[good] = np.where(places % 2, 1 / jump, jump)
    return factors


def _plausible(rates: dict[str, Array], n: int) -> bool:
    positivity = rates["diagnoses"][..., n] / rates["tests"][..., n]
    return plausible(rates["prevalence"][..., n], positivity)


def _drawn(rng: np.random.Generator) -> Batch:
    """The ranges are ours, and span the values in the book's papers."""

    def uniform(low: float, high: float) -> Array:
        return rng.uniform(low, high, BATCH)

    def log_uniform(low: float, high: float) -> Array:
        return np.exp(uniform(np.log(low), np.log(high)))

    parameters = model.Parameters(
        transmission_probability=uniform(0.5, 1),
        assortativity=uniform(0.6, 0.95),
        symptomatic_men=log_uniform(0.06, 0.45),
        symptomatic_women=log_uniform(0.06, 0.3),
        targeting_decay=0.0,  # `targeting` below has it already
        immunity=uniform(0, 0.8),
    )
    constants = model.Constants(
        clearance_rate=uniform(0.45, 1), reinfection_avoided=uniform(0.8, 1)
    )
    tests = np.stack([testing(number, rng) for number in range(BATCH)], axis=-1)
    volumes = tests[:, :, None] * (BY_AGE * WIDTHS)[:, None]
    fading = model.targeting(uniform(2, 7), uniform(0.3, 1.2), volumes)
    by_rule = np.where(rng.random(BATCH) < 0.5, fading, log_uniform(1, 5))
    by_sex = rng.lognormal(0, 0.2, (len(SEXES), 1, BATCH))
    slope = rng.normal(0, 0.03, BATCH) * (
        rng.random(BATCH) < 0.5
    )  # a year, in half of them
    trend = np.exp(np.outer(YEARS - YEARS.mean(), slope))[:, None, None]

    behaviour = example.behaviour()
    active = behaviour.active[..., None]
    per_person = (
        partnerships(behaviour, parameters.assortativity) / active[..., None, None, :]
    )
    system = solver.System(
        parameters,
        constants,
        active,
        behaviour.class_shares[..., None, None],
        parameters.transmission_probability * per_person / active[::-1, None, None],
    )
    return Batch(system, volumes, by_rule * by_sex * trend)


@jax.jit
def _solve(batch: Batch) -> Value:
    """Axes: year; infected, symptomatic, diagnoses, infections and tests; sex, age, world."""

    def one_year(states: Value, year: Value) -> tuple[Value, Value]:
        aimed = batch.system.parameters._replace(targeting_start=batch.targeting[year])
        system = batch.system._replace(parameters=aimed)

        def step(_: Value, carried: solver.Pair) -> solver.Pair:
            states, sums = carried
            change, events = solver.rates(system, states, batch.volumes[year], 1)
            silent, symptomatic = (states[:2] + states[3:]).sum(axis=2)
            now = jnp.concatenate([jnp.stack([silent + symptomatic, symptomatic]), events])
            return states + change / STEPS, sums + now / STEPS

        blank = jnp.zeros((5, *batch.volumes.shape[1:]))
        return jax.lax.fori_loop(0, STEPS, step, (states, blank))

    everyone = batch.system.active * jnp.ones(BATCH)
    start = jnp.stack([share * everyone for share in solver.SHARES_IN_1900])
    years = jnp.maximum(jnp.arange(-BURN_IN_YEARS, len(YEARS)), 0)
    return jax.lax.scan(one_year, start, years)[1][BURN_IN_YEARS:]


def _rates(batch: Batch) -> dict[str, Array]:
    """Per sexually active person aged 15-24, by year, sex and world."""
    active = batch.system.active.sum(axis=1)[:, YOUNG].sum(axis=1)
    totals = np.asarray(_solve(batch))[..., YOUNG, :].sum(axis=-2) / active
    infected, symptomatic, diagnoses, infections, tests = totals.swapaxes(0, 1)
    return {
        "sexually_active": np.broadcast_to(active / WIDTHS[YOUNG].sum(), tests.shape),
        "tests": tests,
        "diagnoses": diagnoses,
        "symptomatic_diagnoses": batch.system.constants.care_rate * symptomatic,
        "prevalence": infected,
        "incidence": infections,
    }


def _counted(rates: dict[str, Array], place: int, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng([seed, 2, place])
    population = POPULATIONS[place % len(POPULATIONS)]
    index = pd.MultiIndex.from_product([YEARS, SEXES], names=["year", "sex"])
    rows = pd.DataFrame({name: values.ravel() for name, values in rates.items()}, index)
    people = population * rows["sexually_active"]
    diagnoses = rng.poisson(people * rows["diagnoses"])
    return rows.assign(
        area=f"Smid {place + 1:03}",
        age_group=AGES,
        population=population,
        tests=diagnoses + rng.poisson(people * (rows["tests"] - rows["diagnoses"])),
        diagnoses=diagnoses,
        symptomatic_diagnoses=rng.binomial(
            diagnoses, rows["symptomatic_diagnoses"] / rows["diagnoses"]
        ),
    ).reset_index()
