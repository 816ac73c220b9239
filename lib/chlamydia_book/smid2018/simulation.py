"""Running the model for any number of parameter sets, and scoring it against the data."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018 import model, observations, solver
from chlamydia_book.smid2018.model import TABLE_1, Constants, Parameters
from chlamydia_book.smid2018.observations import (
    CODE,
    CORRELATIONS,
    DISPERSION,
    SURVEY_INDEX,
    Study,
)
from chlamydia_book.smid2018.population import AGEING_RATES, WIDTHS, partnerships

BATCH = 64  # draws solved together; each size of batch needs a compilation of its own
STABLE_STEP = 2.0  # most that rate × step may be: Euler's limit, and within Runge-Kutta's
NEGLIGIBLE = 1e-9  # as an infection dies out, a step may overshoot zero by up to this


class Run(NamedTuple):
    """Results by year (2000 to 2011), sex and age class, after any axes of the parameters.

    Events are per person, sexually active or not, during the year.
    """

    prevalence: Array  # among the sexually active, as the year begins
    targeting: Array  # η as the year begins
    diagnoses: Array
    earlier_diagnoses: Array  # during the year before
    incidence: Array
    tests: Array  # as given, unless people with symptoms alone take more


@dataclass(frozen=True)
class Experiment:
    """The data, and all that a fit holds fixed."""

    study: Study
    constants: Constants = TABLE_1
    align_years: bool = False
    dispersion: float = DISPERSION  # of the authors' likelihood
    likelihood: str = CODE  # or one of CORRELATIONS

    def but(self, **changes: Any) -> "Experiment":
        """A copy with some fields changed."""
        return replace(self, **changes)

    def run(self, parameters: Parameters, *, fast: bool = False) -> Run:
        """Solve the model. The parameters may be arrays, which are broadcast together.

        `fast` is for samplers: it takes longer steps and a short cut through the burn-in,
        which is inaccurate only where the infection is close to dying out.
        """
        arrays = np.broadcast_arrays(*parameters)
        columns = np.reshape(arrays, (len(arrays), -1)).astype(float)
        count = columns.shape[1]
        size = BATCH if count > 1 else 1
        padded = np.pad(columns, ((0, 0), (0, -count % size)), mode="edge")
        batches = [
            self._run_batch(Parameters(*padded[:, first : first + size]), fast)
            for first in range(0, count, size)
        ]
        joined = np.moveaxis(np.concatenate(batches, axis=-1)[..., :count], -1, 1)
        return Run(*(a.reshape(arrays[0].shape + a.shape[1:]) for a in joined))

    def expected_diagnoses(self, run: Run) -> Array:
        """What each year's diagnoses are compared with, by year, sex and band.

        The authors' code takes the model's diagnoses from the year before.
        """
        return observations.by_band(
            run.diagnoses if self.align_years else run.earlier_diagnoses
        )

    def predictions(self, run: Run) -> tuple[Array, Array]:
        """What the data are compared with: prevalence at the surveys, and diagnoses."""
        return run.prevalence[..., SURVEY_INDEX, :, :], self.expected_diagnoses(run)

    def score(self, run: Run) -> tuple[Array, Array]:
        """The log-likelihoods of the surveys and of the diagnoses."""
        return self.score_predictions(*self.predictions(run))

    def score_predictions(self, surveyed: Array, expected: Array) -> tuple[Array, Array]:
        """As `score`, from the two arrays of `predictions`."""
        study = self.study
        if self.likelihood == CODE:
            diagnoses = observations.diagnoses_log_likelihood(
                study, expected, self.dispersion
            )
        else:
            allowed = CORRELATIONS[self.likelihood]
            diagnoses = observations.log_normal_log_likelihood(study, expected, allowed)
        return observations.survey_log_likelihood(study, surveyed), diagnoses

    def log_likelihood(self, parameters: Parameters, *, fast: bool = False) -> Array:
        """The log-likelihood of all the data; minus infinity if they are impossible."""
        return np.add(*self.score(self.run(parameters, fast=fast)))

    def _run_batch(self, p: Parameters, fast: bool) -> Array:
        behaviour, volumes = self.study.behaviour, self.study.test_volumes[..., None]
        active = behaviour.active[..., None]
        per_person = partnerships(behaviour, p.assortativity) / active[:, :, :, None, None]
        system = solver.System(
            p,
            Constants(*map(float, self.constants)),
            active,
            behaviour.class_shares[..., None, None],
            p.transmission_probability * per_person / active[::-1, None, None],
        )
        steps, euler_steps = _steps_per_year(system, volumes.max(axis=0))
        plan = (steps, euler_steps) if fast else (2 * steps, 0)
        records = np.asarray(solver.solve(system, volumes, *plan)).swapaxes(0, 1)
        silent, symptomatic = records[:2, :-1]
        diagnoses, infections, tests = records[2:] / WIDTHS[:, None]
        screens = np.maximum(0, volumes - self.constants.care_rate * symptomatic)
        results = Run(
            prevalence=(silent + symptomatic) / active.sum(axis=1),
            targeting=model.targeting(p.targeting_start, p.targeting_decay, screens),
            diagnoses=diagnoses[1:],
            earlier_diagnoses=diagnoses[:-1],
            incidence=infections[1:],
            tests=tests[1:],
        )
        if not np.all(np.array(results) >= -NEGLIGIBLE):
            raise FloatingPointError(
                "The solver gave a negative or undefined number. Check that every "
                "probability lies from 0 to 1 and that no rate is negative."
            )
        return np.maximum(results, 0)


def _steps_per_year(system: solver.System, most_tests: Array) -> tuple[int, int]:
    """Runge-Kutta and Euler steps short enough for the fastest flows that could arise."""
    p, constants = system.parameters, system.constants
    turnover = AGEING_RATES.max() + constants.switching_rate
    everyone_infected = system.transmission * system.active[::-1, None, None]
    infection = everyone_infected.sum(axis=(3, 4)).max() + constants.clearance_rate
    # χ^A is at most ηΞ/N, and the part of that which decays peaks at Ξ = 1/η₂.
    peak = most_tests / np.maximum(1, p.targeting_decay * most_tests)
    ratio = model.targeting(p.targeting_start, p.targeting_decay, peak)
    screening = ((most_tests + (ratio - 1) * peak) / system.active.sum(axis=1)).max()
    silent = constants.clearance_rate + constants.cure * screening
    fastest = max(infection, silent, constants.cure * constants.care_rate)
    steps = np.ceil((np.array([fastest, infection]) + turnover) / STABLE_STEP)
    return int(steps[0]), int(steps[1])
