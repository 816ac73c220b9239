"""The model run on from the start of 2012, with more or less screening at ages 15 to 24.

The tests of 2011 continue, and the extra ones are aimed by the variant's own rule.
"""

from dataclasses import replace

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.model import Parameters
from chlamydia_book.smid2018.observations import BAND_OF_AGE, YEARS, Study
from chlamydia_book.smid2018.population import WIDTHS, WOMEN
from chlamydia_book.smid2018.simulation import Experiment, Run
from chlamydia_book.smid2018.summaries import YOUNG, pooled_rate


def future_tests(study: Study, extra_tests: float) -> Array:
    """Tests per person a year by sex and band. A cut stops at no tests."""
    tests = study.tests[-1].copy()
    tests[:, np.unique(BAND_OF_AGE[YOUNG])] += extra_tests
    return tests.clip(min=0)


def run_on(
    experiment: Experiment, parameters: Parameters, extra_tests: float, years: int
) -> Run:
    """A run whose years go from 2012 to 2012 + `years`."""
    study = experiment.study
    ahead = np.tile(future_tests(study, extra_tests), (years + 1, 1, 1))
    longer = replace(study, tests=np.concatenate([study.tests, ahead]))
    whole = experiment.but(study=longer).run(parameters, fast=True)
    return Run(*(values[..., len(YEARS) :, :, :] for values in whole))


def project(
    experiment: Experiment, parameters: Parameters, extra_tests: float, years: int
) -> tuple[Array, Array, Array, Array]:
    """At ages 15 to 24: prevalence, infections per woman, tests per person, and the cure rate.

    Prevalence is among the sexually active of both sexes, at the start and after each year.
    Infections and tests are per head in each year; the tests of people with symptoms outlast
    any cut. The cure rate is that of an infected person in the first year, by treatment.
    """
    run = run_on(experiment, parameters, extra_tests, years)
    active = experiment.study.behaviour.active.sum(axis=1)[:, YOUNG]
    infected = (run.prevalence[..., YOUNG] * active).sum(axis=(-2, -1))
    diagnosed = (run.diagnoses[..., 0, :, :] * WIDTHS)[..., YOUNG].sum(axis=(-2, -1))
    return (
        infected / active.sum(),
        pooled_rate(run.incidence)[..., :-1, WOMEN],
        pooled_rate(run.tests).mean(axis=-1)[..., :-1],
        experiment.constants.cure * diagnosed / infected[..., :2].mean(axis=-1),
    )


def averted_at_all_ages(
    experiment: Experiment, parameters: Parameters, extra_tests: float, years: int
) -> Array:
    """Infections averted in women aged 15 to 44 in each year, per woman aged 15 to 24."""
    without, with_tests = (
        run_on(experiment, parameters, tests, years).incidence[..., :-1, WOMEN, :]
        for tests in (0, extra_tests)
    )
    return (without - with_tests) @ WIDTHS / WIDTHS[YOUNG].sum()
