from dataclasses import replace

import numpy as np
import pytest

from chlamydia_book.smid2018.model import Parameters
from chlamydia_book.smid2018.projection import (
    averted_at_all_ages,
    future_tests,
    project,
    run_on,
)
from smid2018 import baselines

pytestmark = pytest.mark.slow
MEANS, YEARS = Parameters(), 20


def test_only_the_young_get_the_tests_and_a_cut_stops_at_none(experiment):
    last = experiment.study.tests[-1].copy()
    np.testing.assert_allclose(
        future_tests(experiment.study, 0.1) - last, [[0.1, 0.1, 0, 0]] * 2, atol=1e-15
    )
    np.testing.assert_array_equal(future_tests(experiment.study, -1), last * [0, 0, 1, 1])
    np.testing.assert_array_equal(experiment.study.tests[-1], last)


def test_the_projection_starts_where_the_plain_model_ends_2011(experiment):
    in_2012 = baselines.solve(experiment, MEANS, 1e-6)[0][-1]
    start = run_on(experiment, MEANS, 0.3, YEARS).prevalence[0]
    np.testing.assert_allclose(start, in_2012, rtol=1e-3)


def test_the_extra_tests_are_all_done_but_those_of_people_with_symptoms_cannot_be_cut(
    experiment,
):
    usual, more, none = (project(experiment, MEANS, x, YEARS)[2] for x in (0, 0.1, -0.5))
    np.testing.assert_allclose(more - usual, 0.1)
    assert (none > 0).all() and (none < 0.02).all()


def test_untargeted_tests_cure_in_proportion_to_the_active_who_take_them(experiment):
    behaviour = replace(experiment.study.behaviour, not_yet_active=np.full((2, 5), 0.2))
    even = experiment.but(study=replace(experiment.study, behaviour=behaviour))
    blind = MEANS._replace(targeting_start=1, symptomatic_men=0, symptomatic_women=0)
    usual, more = (project(even, blind, x, YEARS)[3] for x in (0, 0.1))
    assert more - usual == pytest.approx(0.921 * 0.806 * 0.1 / 0.8, rel=0.02)


def test_infections_averted_are_womens_per_head_and_older_women_add_to_them(experiment):
    usual, more = (run_on(experiment, MEANS, x, YEARS).incidence[:-1, 1] for x in (0, 0.1))
    by_age = (usual - more) * [3, 2, 5, 10, 10] / 10
    young = (
        project(experiment, MEANS, 0, YEARS)[1] - project(experiment, MEANS, 0.1, YEARS)[1]
    )
    everyone = averted_at_all_ages(experiment, MEANS, 0.1, YEARS)
    np.testing.assert_allclose(young, by_age[:, :3].sum(axis=1))
    np.testing.assert_allclose(everyone, by_age.sum(axis=1))
    assert everyone.sum() > young.sum() > 0
