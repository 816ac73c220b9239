import numpy as np
import pytest

from chlamydia_book.dorey2012 import surveillance, tables


def test_diagnoses_are_coverage_times_pooled_positivity(diagnoses):
    # Men in 2000/1, worked from Tables B1 to B3: GUM clinics and other settings.
    positivity = (64_187 * 0.197 + 23_761 * 0.127) / (64_187 + 23_761)
    assert diagnoses[0, 0, 0] == pytest.approx((0.024 + 0.009) * positivity)


def test_only_projection_b_grows_and_only_after_2010(testing):
    sustained, increased = surveillance.projections(testing, future_coverage=0.7)
    np.testing.assert_allclose(sustained[10:], np.tile(sustained[10], (4, 1)))
    np.testing.assert_allclose((increased / sustained)[:, 1], [1] * 11 + [4 / 3, 5 / 3, 2])


def clashes(testing):
    return list(surveillance.implied_population(testing).query("at_least > at_most").index)


def test_coverage_and_tests_clash_only_for_men_in_2003(testing):
    assert clashes(testing) == [("2003/4", "men")]


def test_the_audit_finds_swapped_digits(testing):
    assert ("2010/11", "women") in clashes(testing.replace({"tests": {781_975: 871_975}}))


@pytest.mark.parametrize(("last_year", "matches"), [(2008, 6), (2009, 0)])
def test_the_imputed_tests_lie_on_the_line_to_2008(testing, last_year, matches):
    imputed = surveillance.imputed_clinic_tests(testing, last_year)
    assert ((imputed["tests"] - imputed["line"]).abs() <= 1).sum() == matches


def test_table_b3_marks_imputed_and_absent_counts(testing):
    first = tables.by_setting(testing, "tests", "{:,}").iloc[0].tolist()
    assert first == ["2000/1", "*64,187*", "*88,756*", "–", "–", "*23,761*", "*37,707*"]
