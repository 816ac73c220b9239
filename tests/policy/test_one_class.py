import numpy as np
import pytest

from chlamydia_book.policy.one_class import OneClass, amplification, project

GROUPS = [OneClass(), OneClass(immunity=0.7), OneClass(prevalence=0.05, immunity=0.3)]


def test_without_immunity_prevalence_follows_the_logistic_curve():
    group, times = OneClass(), np.arange(11.0)
    spread = group.exit_rate / (1 - group.prevalence)
    rate = spread - group.exit_rate - 0.1
    exact = rate / (spread + (rate / group.prevalence - spread) * np.exp(-rate * times))
    change, _ = project(group, 0.1, times)
    np.testing.assert_allclose(group.prevalence * (1 + change), exact, rtol=1e-6)


@pytest.mark.parametrize("group", GROUPS)
def test_the_first_slope_is_the_added_cures_and_the_end_is_their_amplification(group):
    small = 1e-4
    (early, late), _ = project(group, small, np.array([0.01, 1000]))
    never = group.never_immune(group.reproduction_number)
    factor = amplification(never, group.prevalence, group.immunity)
    assert early == pytest.approx(-small * 0.01, rel=0.02)
    assert late == pytest.approx(-small * factor / group.exit_rate, rel=0.01)


def test_the_caption_is_right_that_both_kinds_of_targeting_start_alike():
    falling = OneClass(targeting_start=5, targeting_decay=4.6)
    assert falling.cure_rate() == pytest.approx(OneClass().cure_rate(), rel=0.005)
    assert falling.cure_rate(0.07) < OneClass().cure_rate(0.07)
    assert falling.cure_rate(-1) == 0
