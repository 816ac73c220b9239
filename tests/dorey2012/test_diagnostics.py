import pytest

from chlamydia_book.dorey2012 import diagnostics
from chlamydia_book.dorey2012.fitting import fit
from dorey2012.baselines import people


def test_the_limit_is_the_tabulated_chi_squared_value(survey):
    assert diagnostics.degrees_of_freedom(survey) == 28
    assert diagnostics.deviance_limit(survey) == pytest.approx(41.337, abs=1e-3)


@pytest.mark.parametrize("duration", [12, 6])
def test_the_default_fits_have_no_fault(best, survey, duration):
    assert diagnostics.faults(fit(best.but(duration_months=duration), survey), survey) == []


def test_a_poor_deviance_is_reported_alone_when_it_is_the_only_fault(best, survey):
    (fault,) = diagnostics.faults(fit(best.but(assortativity=0.9), survey), survey)
    assert "deviance is 47.7 on 28 degrees" in fault and "Also" not in fault


def test_a_fit_on_a_bound_is_reported_though_its_deviance_is_good(best, survey):
    inputs = best.but(
        population=people("range_midpoint"), scheme="b", assortativity=0, duration_months=4
    )
    (fault,) = diagnostics.faults(fit(inputs, survey), survey)
    assert "activity scaling is at the end of its range, 1." in fault
    assert "poorly" not in fault


def test_a_capped_risk_is_reported(best, survey):
    (fault,) = diagnostics.faults(best.but(transmission_rate=40.0), survey)
    assert "had to be capped" in fault
