from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from chlamydia_book.lewis2020 import checks, model
from chlamydia_book.lewis2020.model import Rates
from chlamydia_book.lewis2020.posterior import Posterior

TRUTH = Rates(0.1, 0.6, 0.3, 0.7, 14, 0, 0)


def certain(rates):
    """A posterior of one group, with all its draws at one place."""
    return Posterior(
        ("town",), Rates(*(np.full((3, 1), v) for v in rates)), False, 1, 900, 0
    )


def expected(rates, people):
    return people * pd.DataFrame(model.outcome_probabilities(rates), ["town"])


def faults(rates, table):
    return list(checks.model_faults(certain(rates), table, "men"))


def test_the_deviance_is_the_g_statistic():
    seen = pd.DataFrame([[540, 14, 30, 416, 0, 0]], ["town"], model.OUTCOMES)
    g, _ = stats.power_divergence(
        seen.iloc[0, :4], expected(TRUTH, 1000).iloc[0, :4], lambda_="log-likelihood"
    )
    assert checks.deviance(certain(TRUTH), seen) == pytest.approx((g, 3))


def test_only_counts_that_the_model_cannot_give_are_a_poor_fit():
    assert faults(TRUTH, expected(TRUTH, 1000)) == []
    (fault,) = faults(TRUTH, expected(TRUTH._replace(symptomatic_share=0.9), 1000))
    assert fault.startswith("The fit is poor for men")


def test_a_handful_of_positives_is_too_few():
    (fault,) = faults(TRUTH, expected(TRUTH, 50))
    assert fault.startswith("There are too few positives")


def test_a_rate_left_to_its_flat_prior_is_named():
    wild = TRUTH._replace(force_of_infection=700)
    (fault,) = faults(wild, expected(wild, 1000))
    assert "force of infection in group town" in fault


def test_a_failed_diagnostic_is_a_warning_with_its_numbers():
    assert list(checks.sampler_faults(certain(TRUTH), "men")) == []
    (fault,) = checks.sampler_faults(replace(certain(TRUTH), divergences=7), "men")
    assert "divergences 7" in fault
