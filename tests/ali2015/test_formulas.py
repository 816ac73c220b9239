"""The closed forms and the priors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from chlamydia_book import InputError
from chlamydia_book.ali2015 import paper, pathway, positivity, reweighting
from chlamydia_book.ali2015.priors import (
    PRINTED,
    RELAXED,
    Priors,
    beta_from_triangle,
    position,
)
from chlamydia_book.datasets.ali2015 import NOTIFIED_BANDS
from support import reference


def inverted(notifications, tests, constants):
    split = pathway.people_tested(notifications, tests, constants)
    return pathway.without_carry_over(*split, constants)


def test_the_closed_form_returns_the_reference_probabilities():
    cases = reference("ali2015/closed_form")
    known = [cases[name] for name in pathway.Constants._fields[:5]]
    constants = pathway.Constants(*known, cases["p_asymp"], 1, 0)
    found = inverted(
        cases["notifications_per_person"], cases["tests_per_person"], constants
    )
    np.testing.assert_allclose(found, [cases["p_infection"], cases["p_screen"]], rtol=1e-6)


@given(*[st.floats(0.001, 0.99)] * 3)
def test_the_closed_form_undoes_the_tree(infection, screening, asymptomatic):
    constants = pathway.Constants(0.9, 0.95, 0.94, 0.005, 0.99, asymptomatic, 1, 0)
    year = pathway.one_year(1, (0, 0), infection, screening, constants)
    found = inverted(year.notifications, year.tests, constants)
    assert found == pytest.approx((infection, screening), rel=1e-6)


def test_contours_pass_through_the_reference_positivities():
    for case in reference("ali2015/positivity").itertuples():
        height = positivity.contour(
            case.positivity, case.testing_rate, positivity.CONSTANTS[case.sex]
        )
        assert height * positivity.PREVALENCE_PER_INFECTION == pytest.approx(
            case.prevalence
        )


def test_the_betas_closest_to_the_triangles_are_the_reference_ones(printed):
    triangles = printed["table_s1"].filter(like="triangle").to_numpy()
    expected = reference("ali2015/triangles")[["kl_alpha", "kl_beta"]]
    np.testing.assert_allclose(
        [beta_from_triangle(*t) for t in triangles], expected, rtol=1e-3
    )


def test_the_authors_bands_sit_where_their_code_puts_them():
    assert [position(*band) for band in NOTIFIED_BANDS] == [1, 30, 40, 45, 55, 70]


def test_prior_spreads_are_those_of_the_betas_and_undefined_when_held():
    spreads = Priors().but({"testing": 0.9}).spreads()
    assert spreads["sensitivity"] == pytest.approx(stats.beta.std(110, 7))
    assert np.isnan(spreads["testing"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sensitivty": 0.9}, "sensitivity"),
        ({"sensitivity": 0}, "from 0.01 to 1"),
        ({"testing": 95}, "is '95'"),
        ({"testing": True}, "two shapes"),
        ({"testing": [1, 2, 3]}, "two shapes"),
        ({"testing": [0, 2]}, "from 0.5"),
        ({"field_range": float("nan")}, "from 0.1 to 100"),
    ],
)
def test_a_bad_prior_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Priors().but(changes)


def test_reweighting_turns_the_relaxed_prior_into_the_printed_one():
    sample = {"attendance": np.random.default_rng(1).beta(*RELAXED["attendance"], 50_000)}
    weights = reweighting.weights(sample, {"attendance": PRINTED["attendance"]})
    assert weights @ sample["attendance"] == pytest.approx(4000 / 4420, abs=2e-4)
    spread = np.sqrt(np.cov(sample["attendance"], aweights=weights))
    assert spread == pytest.approx(stats.beta.std(4000, 420), rel=0.03)
    assert reweighting.effective_size(np.array([2.0, 2, 0, 0])) == 2


def test_the_survey_gives_the_printed_interval_for_young_women(printed):
    found = paper.survey_prevalence(printed["accept"]).loc["women", "15-24"]
    assert (100 * found).round(1).tolist() == [4.6, 3.6, 5.6]
