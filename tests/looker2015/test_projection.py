import numpy as np
import pytest
from scipy.integrate import simpson

from chlamydia_book.looker2015.model import (
    equilibrium_prevalence,
    equilibrium_state,
    trajectory,
)
from chlamydia_book.looker2015.projection import project, with_extra_tests


@pytest.mark.parametrize("extra", [0.07, -0.05, 1])
def test_the_reduced_model_follows_all_the_states(baseline, extra):
    times = np.linspace(0, 3, 121)
    strategy = baseline.but(additional_coverage=baseline.additional_coverage + extra)
    infected, incidence = trajectory(equilibrium_state(baseline), strategy, times)
    prevalence, infections, *_ = project(baseline, extra, 3)
    np.testing.assert_allclose(prevalence, infected[::40], rtol=1e-6)
    assert infections.sum() == pytest.approx(simpson(incidence, x=times), rel=1e-6)


def test_prevalence_ends_at_the_new_equilibrium(baseline):
    settled = equilibrium_prevalence(with_extra_tests(baseline, 0.1))
    assert project(baseline, 0.1, 60)[0][-1] == pytest.approx(settled, rel=1e-6)


def test_a_cut_stops_at_no_additional_tests(baseline):
    _, _, tests, cures = project(baseline, -0.5, 2)
    assert list(tests) == [0, 0]
    assert cures == pytest.approx(0.91 * 0.2 * (1 + 0.4 * 0.3))


def test_a_batch_gives_what_each_case_gives_alone(baseline):
    cases = {"assortativity": np.array([0.0, 0.4]), "clearance_rate": np.array([0.8, 0.9])}
    together = project(baseline.but(**cases), 0.1, 4)
    for index in range(2):
        alone = project(baseline.but(**{n: v[index] for n, v in cases.items()}), 0.1, 4)
        np.testing.assert_allclose(together[0][index], alone[0], rtol=1e-6)
        np.testing.assert_allclose(together[1][index], alone[1], rtol=1e-6)
