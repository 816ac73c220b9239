"""The tree run over years, sexes and age bands, for many sets of parameters at once.

Arrays end in an axis of runs, which lets the compiler work on several runs in one instruction.
A run's parameters are `scores`, standard normal under the prior: first the nine constants,
then the fields of infection and of screening for each sex.
"""

from types import ModuleType
from typing import NamedTuple

import numpy as np
from scipy import special

from chlamydia_book.ali2015 import pathway
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.priors import NAMES, SCORES, Priors, position
from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.compiler import jax, jnp

CONSTANTS = len(NAMES)
DRAWS_A_YEAR = 14  # twelve in the tree, and two for ageing
_BATCH = 64  # every number of runs is made in batches of one size, to compile only once
_DEBUT_AGE = 16  # those who age into a first band that starts later may already be infected


class Model(NamedTuple):
    """All that a compiled function needs to know of an area and its priors."""

    population: Value  # year, sex, band, 1
    moving_up: Value  # year, symptomatic or not, sex, band, 1
    inflow: Value  # infections that enter the first band for each one that leaves it
    asymptomatic_rows: Value  # for each sex, its place among the constants
    quantiles: Value  # constant, SCORES
    field_means: Value  # infection, screening
    field_factor: Value  # Cholesky factor of one field's covariance
    members: Value  # group, band
    observed: Value  # kind, year, sex, group, 1

    @property
    def size(self) -> int:
        """The number of parameters."""
        return CONSTANTS + 2 * self.population.size

    def noise_shape(self, runs: int) -> tuple[int, ...]:
        """The shape of the standard normal numbers that drive so many stochastic runs."""
        years, sexes, bands, _ = self.population.shape
        return pathway.LEAD_IN_YEARS + years, DRAWS_A_YEAR, sexes, bands, runs


class Outcome(NamedTuple):
    """Numbers of people, by year, sex, band and run."""

    infections: Value
    notifications: Value
    tests: Value
    infected: Value  # the mean of the year's start and end


def build(counts: Counts, priors: Priors, *, full_ageing: bool = True) -> Model:
    """The model of an area.

    Without `full_ageing` it ages people as the authors' code does: all infected children
    join the next band each year, and older people with symptoms never move up.
    """
    moving_up = np.stack([counts.oldest_share] * 2, axis=1)
    if not full_ageing:
        moving_up[:, 0] = 0
        moving_up[..., [band.upper < 15 for band in counts.bands]] = 1
    positions = np.array([position(*band) for band in counts.bands])
    covariance = priors.covariance(np.array(counts.years, float), positions)
    model = Model(
        counts.population[..., None],
        moving_up[..., None],
        np.float64(counts.bands[0].lower > _DEBUT_AGE),
        np.array([NAMES.index(f"asymptomatic_{sex}") for sex in counts.sexes]),
        priors.quantiles(),
        np.array([priors.infection_mean, priors.screening_mean]),
        np.linalg.cholesky(covariance),
        counts.members(counts.groups),
        counts.observed[..., None],
    )
    return jax.device_put(model)


def numbers_of(values: Value) -> ModuleType:
    """NumPy for its own arrays, which spares a compilation, and otherwise JAX."""
    return np if isinstance(values, np.ndarray) else jnp


def constants_of(model: Model, scores: Value) -> Value:
    """The nine constants: each is its prior's quantile at its normal score."""
    xp = numbers_of(scores)
    place = (scores[:CONSTANTS] - float(SCORES[0])) / float(SCORES[1] - SCORES[0])
    place = xp.clip(place, 0, len(SCORES) - 1)
    index = xp.clip(place.astype(int), 0, len(SCORES) - 2)
    quantiles = xp.asarray(model.quantiles)
    low, high = (xp.take_along_axis(quantiles, index + n, axis=1) for n in (0, 1))
    return low + (place - index) * (high - low)


def fields_of(model: Model, scores: Value) -> Value:
    """The probabilities of infection and of screening, each by year, sex, band and run."""
    years, sexes, bands, _ = model.population.shape
    # Scores are ordered by year and band first, so that one product makes all the fields.
    xp = numbers_of(scores)
    logits = xp.asarray(model.field_factor) @ scores[CONSTANTS:].reshape(years * bands, -1)
    logits = logits.reshape(years, bands, 2, sexes, -1).transpose(2, 0, 3, 1, 4)
    logits += xp.asarray(model.field_means).reshape(2, 1, 1, 1, 1)
    return special.expit(logits) if xp is np else jax.nn.sigmoid(logits)


def tree_of(model: Model, constants: Value) -> pathway.Constants:
    """The constants as the tree takes them: the share without symptoms has a row for each sex."""
    rows = numbers_of(constants).asarray(model.asymptomatic_rows)
    named = dict(zip(NAMES, constants, strict=True))
    named["asymptomatic"] = constants[rows][:, None]
    return pathway.Constants(*(named[name] for name in pathway.Constants._fields))


def simulate(model: Model, constants: Value, fields: Value, noise: Value = None) -> Outcome:
    """Run the lead-in and then every year. Without `noise`, give the expected values.

    With it, a binomial count is drawn from the normal distribution of its mean and variance.
    """
    tree = tree_of(model, constants)
    if noise is None:
        return _expected_years(model, tree, *fields)

    def step(carried: Value, inputs: tuple[Value, ...]) -> tuple[Value, Outcome]:
        population, moving_up, infection, screening, shocks = inputs
        draw, start = _normal_draws(shocks), _within(population, carried)
        year = pathway.one_year(population, start, infection, screening, tree, draw)
        aged = tuple(
            _aged(people, draw(people, share), model.inflow)
            for people, share in zip(_still_infected(year), moving_up, strict=True)
        )
        return aged, _outcome(start, year)

    yearly = map(_with_lead_in, (model.population, model.moving_up, *fields))
    nobody = jnp.zeros_like(fields[0][0])
    _, outcome = jax.lax.scan(step, (nobody, nobody), (*yearly, noise))
    return Outcome(*(values[pathway.LEAD_IN_YEARS :] for values in outcome))


def run(model: Model, scores: Value, noise: Value = None) -> Outcome:
    """Simulate from scores, one column for each run."""
    return simulate(model, constants_of(model, scores), fields_of(model, scores), noise)


def counted(model: Model, outcome: Outcome) -> Value:
    """An outcome's notifications and tests, grouped as the observed counts are."""
    both = jnp.stack([outcome.notifications, outcome.tests])
    bands = range(both.shape[3])
    return sum(model.members[:, band, None] * both[:, :, :, band, None] for band in bands)


def evaluate(model: Model, scores: Array) -> tuple[Outcome, Array]:
    """The expected outcome of each column of scores, and the same as `counted`."""
    runs = scores.shape[1]
    padded = np.pad(scores, [(0, 0), (0, -runs % _BATCH)])
    parts = [_evaluate(model, s) for s in np.hsplit(padded, padded.shape[1] // _BATCH)]
    return jax.tree.map(lambda *a: np.concatenate(a, axis=-1)[..., :runs], *parts)


@jax.jit
def _evaluate(model: Model, scores: Value) -> tuple[Outcome, Value]:
    outcome = run(model, scores)
    return outcome, counted(model, outcome)


def _expected_years(
    model: Model, tree: pathway.Constants, infection: Value, screening: Value
) -> Outcome:
    """A year's end is linear in its start. So the loop needs only two chances, which are found
    beforehand for all years at once; that makes its gradient several times cheaper."""

    def ending_infected(people: int, carried: int, infection: Value) -> Value:
        year = pathway.one_year(people, (carried, carried), infection, screening, tree)
        return jnp.stack(jnp.broadcast_arrays(*_still_infected(year)), axis=1)

    def step(carried: Value, inputs: tuple[Value, ...]) -> tuple[Value, Value]:
        population, moving_up, if_infected, if_not = inputs
        start = jnp.stack(_within(population, carried))
        end = if_infected * start + if_not * (population - start[0] - start[1])
        return _aged(end, end * moving_up, model.inflow), start

    chances = ending_infected(2, 1, 0), ending_infected(1, 0, infection)
    yearly = tuple(map(_with_lead_in, (model.population, model.moving_up, *chances)))
    _, starts = jax.lax.scan(step, jnp.zeros_like(chances[0][0]), yearly)
    start = starts[pathway.LEAD_IN_YEARS :, 0], starts[pathway.LEAD_IN_YEARS :, 1]
    year = pathway.one_year(model.population, start, infection, screening, tree)
    return _outcome(start, year)


def _with_lead_in(values: Value) -> Value:
    return jnp.concatenate([values[:1].repeat(pathway.LEAD_IN_YEARS, 0), values])


def _within(population: Value, carried: Value) -> tuple[Value, Value]:
    """A population may shrink by more than its uninfected members."""
    infected = carried[0] + carried[1]
    room = population * (1 - 1e-12)  # so that rounding cannot leave fewer than nobody
    share = room / jnp.where(infected > room, infected, room)
    return share * carried[0], share * carried[1]


def _still_infected(year: pathway.Year) -> tuple[Value, Value]:
    return year.symptomatic, year.asymptomatic


def _outcome(start: tuple[Value, Value], year: pathway.Year) -> Outcome:
    infected = (sum(start) + sum(_still_infected(year))) / 2
    return Outcome(year.infections, year.notifications, year.tests, infected)


def _normal_draws(shocks: Array) -> pathway.Draw:
    unused = iter(shocks)

    def draw(people: Value, chance: Value) -> Value:
        mean = people * chance
        count = mean + jnp.sqrt(jnp.abs(mean * (1 - chance))) * next(unused)
        count = jnp.where(count < people, count, people)
        count = jnp.where(count > 0, count, 0)
        # This is just `count`. XLA stores the result of a root, but would work the lines
        # above out again wherever the count is used, and take six times as long.
        return jnp.sqrt(count * jnp.abs(count))

    return draw


def _aged(people: Value, leavers: Value, inflow: Value) -> Value:
    arrivals = [inflow * leavers[..., :1, :], leavers[..., :-1, :]]
    return people - leavers + jnp.concatenate(arrivals, axis=-2)
