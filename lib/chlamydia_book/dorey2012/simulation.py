"""The model month by month, from the equilibrium of 2000, as testing rises."""

from typing import NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.dorey2012.equilibrium import cohorts, force_of_infection
from chlamydia_book.dorey2012.model import Inputs, State, lasting_share, step, transmission
from chlamydia_book.dorey2012.population import (
    ACTIVITY_SHARES,
    BAND_OF_COHORT,
    BANDS,
    GROUPS,
    YOUNG,
    band_totals,
    over_partners,
)

# Every band is a whole number of years, so the compiled loop holds cohorts as (month of
# age, sex, activity, year of age). Its inner axis is then long and its rates constant.
IN_BAND = np.eye(len(BANDS))[BAND_OF_COHORT[::12]]
TESTED = np.eye(len(BANDS))[YOUNG].sum(axis=0)[:, None]

BATCH = 100  # runs in one compiled call; fixed, because each new size costs a compilation


class Run(NamedTuple):
    """What may differ between the runs of a batch."""

    start: Value  # S, T and I by cohort
    weights: Value  # K ζ
    notified: Value  # χ
    reinfected: Value  # ω
    found: Value  # x, by month and sex


class Shared(NamedTuple):
    """What is the same in every run of a batch."""

    partnerships: Value
    sizes: Value
    mortality: Value
    course: Value
    feedback: Value


def simulate(inputs: Inputs, diagnoses: Array, *, feedback: bool = True) -> Array:
    """Prevalence at ages 16-24, at month 0 and after each month (the last axis).

    `diagnoses` are per person per year, and end in the axes (year, sex); only their rise
    above the first year acts. Their other axes and those of the inputs broadcast, and run
    as one batch. Without `feedback`, the force of infection stays as it was in 2000.
    """
    people = inputs.population
    start = cohorts(inputs)
    by_sex = people.pooled(band_totals(start.infected) / people.sizes, over=(-2, -1))
    rise = diagnoses - diagnoses[..., :1, :]
    infected = np.where(by_sex > 0, by_sex, np.inf)  # with nobody infected, nobody is found
    scale = np.asarray(inputs.testing_scale)[..., None, None]
    found = scale * rise / (12 * infected[..., None, :])

    by_year = np.stack(
        [s.reshape(*s.shape[:-2], -1, 12, GROUPS[2]) for s in start], axis=-5
    )
    parts = Run(
        np.einsum("...kymr->...mkry", by_year),
        transmission(inputs),
        np.asarray(inputs.notified_share, float),
        np.asarray(inputs.reinfected_share, float),
        found.repeat(12, axis=-2),
    )
    shape = np.broadcast_shapes(
        found.shape[:-2], parts.notified.shape, parts.reinfected.shape
    )
    spread = [
        np.broadcast_to(part, (1, *shape, *part.shape[part.ndim - own_axes :]))
        for part, own_axes in zip(parts, (5, 5, 0, 0, 2), strict=True)
    ]
    shared = Shared(
        people.partnerships(inputs.assortativity),
        people.sizes,
        people.mortality,
        np.array(inputs.course, float),
        feedback,
    )
    paths = []
    numbers = np.arange(np.prod(shape, dtype=int))
    for batch in np.split(numbers, numbers[BATCH::BATCH]):
        padded = np.unravel_index(np.resize(batch, BATCH), (1, *shape))
        done = _run_batch(Run(*(part[padded] for part in spread)), len(batch), shared)
        paths.append(np.asarray(done)[: len(batch)])
    return np.concatenate(paths).reshape(*shape, -1)


@jax.jit
def _run_batch(runs: Run, count: Value, shared: Shared) -> Value:
    """The first `count` runs, in turn: one alone fits in the processor's cache."""

    def add(index: Value, paths: Value) -> Value:
        return paths.at[index].set(_run(Run(*(part[index] for part in runs)), shared))

    return jax.lax.fori_loop(0, count, add, jnp.zeros((BATCH, runs.found.shape[1] + 1)))


def _run(run: Run, shared: Shared) -> Value:
    def by_group(infected: Value) -> Value:
        return (sum(infected) @ IN_BAND).swapaxes(1, 2) / shared.sizes

    def among_young(prevalence: Value) -> Value:
        return jnp.average(prevalence[:, YOUNG], weights=shared.sizes[:, YOUNG])

    start, deaths = State(*run.start), _by_cohort(shared.mortality)
    initial = by_group(start.infected)

    def month(state: State, found_by_sex: Value) -> tuple[State, Value]:
        prevalence = by_group(state.infected)
        felt = jnp.where(shared.feedback, prevalence, initial)
        force = _by_cohort(force_of_infection(run.weights, felt))
        found = found_by_sex[:, None, None] * TESTED
        traced = run.notified * over_partners(shared.partnerships, found * prevalence)
        treated = _by_cohort(lasting_share(run.notified, run.reinfected) * found + traced)
        after = step(state, force, treated * state.infected, deaths, *shared.course)
        return State(*map(_older, after, (ACTIVITY_SHARES, 0.0, 0.0))), among_young(
            prevalence
        )

    end, path = jax.lax.scan(month, start, run.found)
    return jnp.append(path, among_young(by_group(end.infected)))


def _by_cohort(rate: Value) -> Value:
    return rate.swapaxes(1, 2) @ IN_BAND.T


def _older(people: Value, entrants: Value) -> Value:
    """Everyone a month older: `entrants` turn 14, and the oldest cohort leaves."""
    entering = jnp.broadcast_to(entrants, GROUPS[::2])[..., None]
    birthdays = jnp.concatenate([entering, people[-1, ..., :-1]], axis=-1)
    return jnp.concatenate([birthdays[None], people[:-1]])
