import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from chlamydia_book.datasets.dorey2012 import partner_rates
from chlamydia_book.dorey2012 import claims, equilibrium, model
from chlamydia_book.dorey2012.fitting import deviance
from chlamydia_book.dorey2012.population import band_totals
from dorey2012.baselines import CASES, inputs_of, month_by_month, people
from support import reference

EQUILIBRIA = reference("dorey2012/case_equilibria")
VERSIONS = ["range_mean", "range_midpoint", "ranked_all", "ranked_active", "ranked_tested"]


def test_only_death_changes_the_number_of_people():
    s, t, i, force, found, mu, *course = sp.symbols("S T I lambda tau mu D phi rho")
    after = model.step(model.State(s, t, i), force, found, mu, *course)
    assert sp.expand(sum(after) - (1 - mu) * (s + t + i)) == 0


@pytest.mark.parametrize(
    ("scheme", "printed"),
    [
        ("a", [[4, 2, 1], [2, 2, 1], [1, 1, 1]]),
        ("b", [[4, 4, 4], [4, 2, 2], [4, 2, 1]]),
        ("c", [[2, 2, 1], [2, 2, 1], [1, 1, 1]]),
    ],
)
def test_schemes_are_table_a4_which_runs_from_high_to_low(scheme, printed):
    assert model.pair_rates(1, 2, scheme)[::-1, ::-1].tolist() == printed


@pytest.mark.parametrize("version", VERSIONS)
def test_men_and_women_count_the_same_partnerships(version):
    population = people(version)
    total = population.sizes[..., None, None] * population.partnerships(0.3)
    assert total.sum() > 0
    np.testing.assert_allclose(total[0], total[1].transpose(2, 3, 0, 1), rtol=1e-10)


@pytest.mark.parametrize("case", EQUILIBRIA["case"].unique())
def test_every_group_matches_the_reference(case):
    expected = EQUILIBRIA.loc[EQUILIBRIA["case"] == case, "prevalence"]
    found = equilibrium.prevalences(inputs_of(CASES.loc[case]))
    np.testing.assert_allclose(found.ravel(), expected, rtol=1e-6)


@pytest.mark.parametrize("case", CASES.index)
def test_summaries_of_the_equilibrium_match_the_reference(case, survey):
    row = CASES.loc[case]
    inputs = inputs_of(row)
    men, women = 100 * claims.at_18_to_24(inputs)
    found = {
        "threshold_R": equilibrium.reproduction_number(inputs),
        "deviance": deviance(inputs, survey),
        "prev_men_18_24_pct": men,
        "prev_women_18_24_pct": women,
        "ppi_over_chi": claims.partners_per_traced_case(
            inputs, partner_rates("range_midpoint")
        ),
    }
    assert found == pytest.approx(row[list(found)].to_dict(), rel=1e-6)


@settings(max_examples=12)
@given(
    version=st.sampled_from(VERSIONS),
    scheme=st.sampled_from("abc"),
    duration=st.floats(4, 54),
    seeking=st.floats(0, 0.7),
    efficacy=st.floats(0.5, 1),
    assortativity=st.floats(0, 0.9),
    scaling=st.floats(0.05, 1),
    number=st.floats(1.001, 1.6),
)
def test_a_month_leaves_the_equilibrium_where_it_was(
    version, scheme, duration, seeking, efficacy, assortativity, scaling, number
):
    unfitted = model.Inputs(
        people(version), 1, 1, duration, seeking, efficacy, assortativity
    )
    inputs = equilibrium.at_reproduction_number(
        unfitted.but(scheme=scheme), scaling, number
    )
    state, solved = equilibrium.cohorts(inputs), equilibrium.prevalences(inputs)
    assert solved.max() > 0
    assert np.min(state) >= 0
    np.testing.assert_allclose(sum(state), inputs.population.cohort_sizes, rtol=1e-10)
    np.testing.assert_allclose(
        next(month_by_month(inputs, state, [None])), solved, atol=1e-10
    )


@pytest.mark.parametrize(("number", "grows"), [(0.97, False), (1.03, True)])
def test_a_trace_of_infection_grows_only_above_the_threshold(best, number, grows):
    inputs = equilibrium.at_reproduction_number(best, 0.25, number)
    trace = 1e-6 * equilibrium.cohorts(best).infected
    state = (best.population.cohort_sizes - trace, 0 * trace, trace)
    *_, before, after = month_by_month(inputs, state, [None] * 240)
    assert (best.population.among_young(after - before) > 0) == grows
    assert equilibrium.prevalences(inputs).any() == grows


@pytest.mark.parametrize("assortativity", [0, 0.9])
@pytest.mark.parametrize("scaling", [0.001, 0.14, 1])
def test_the_reproduction_number_is_the_largest_eigenvalue(best, assortativity, scaling):
    inputs = best.but(assortativity=assortativity, activity_scaling=scaling)
    traces = 1e-10 * np.eye(54).reshape(54, 2, 9, 3)
    force = equilibrium.force_of_infection(model.transmission(inputs), traces)
    jacobian = equilibrium.sweep(inputs, force)[0].reshape(54, 54) / 1e-10
    largest = np.abs(np.linalg.eigvals(jacobian)).max()
    assert equilibrium.reproduction_number(inputs) == pytest.approx(largest, rel=1e-7)


def test_without_transmission_nobody_is_infected(best):
    idle = best.but(transmission_rate=0.0)
    assert equilibrium.reproduction_number(idle) == 0
    assert not equilibrium.prevalences(idle).any()


def test_a_batch_gives_what_its_members_give_alone(best):
    rates = best.transmission_rate * np.array([[0.5, 1], [1.2, 3]])
    together = equilibrium.prevalences(best.but(transmission_rate=rates))
    for place, rate in np.ndenumerate(rates):
        alone = equilibrium.prevalences(best.but(transmission_rate=rate))
        np.testing.assert_allclose(together[place], alone, rtol=1e-9)


def test_a_monthly_risk_is_capped_so_that_nobody_goes_negative(best):
    inputs = best.but(transmission_rate=40.0, treatment_seeking=0.7)
    solved, state = equilibrium.prevalences(inputs), equilibrium.cohorts(inputs)
    assert equilibrium.force_of_infection(model.transmission(inputs), solved).max() == 0.99
    assert np.min(state) >= 0
    np.testing.assert_allclose(band_totals(state.infected) / best.population.sizes, solved)
