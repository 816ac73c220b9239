"""Words that must follow their numbers."""

import pandas as pd
import pytest

from chlamydia_book.smid2018 import verdict, wording


def gains(*rows):
    columns = ["immunity", "immunity_log_odds", "targeting", "targeting_log_odds"]
    return pd.DataFrame(rows, columns=columns)


@pytest.mark.parametrize(
    ("rows", "support", "ranking"),
    [
        ([(30, 15, 1, 2), (22, 11, 33, 15)], "Both ideas", "depends on the choice"),
        ([(30, 15, 1, 1), (20, 9, 5, 3)], "Only immunity", "for immunity is always"),
        ([(-4, 2, 12, 6)], "Only falling targeting", "for falling targeting is always"),
        ([(0, 0, 1, 0), (30, 15, 0, 0)], "Neither idea", "Neither is always"),
    ],
)
def test_the_headline_weighs_every_row_by_both_measures(rows, support, ranking):
    headline = verdict.headline(gains(*rows))
    assert headline.startswith(support) and ranking in headline


def test_dic_and_the_bayes_factor_are_graded_apart_when_they_disagree():
    found = gains((30, 15, 1.2, 2.0), (7, 3.8, 30, 15))
    assert verdict.strength(found, "immunity") == (
        "moderate to strong by both DIC and Bayes factor"
    )
    assert verdict.strength(found, "targeting") == (
        "weak to strong by DIC, and moderate to strong by Bayes factor"
    )


@pytest.mark.parametrize(
    ("last", "words"),
    [(0.02, "falls from 4.0% to 2.0%"), (0.05, "rises from"), (0.0401, "stays at 4.0%")],
)
def test_a_course_has_the_direction_of_its_printed_numbers(last, words):
    assert wording.course(0.04, last).startswith(words)


@pytest.mark.parametrize(
    ("fall", "words"),
    [
        ((0.52, 0.37, 0.63), "falls by 52% (37% to 63%)"),
        ((-0.2, -0.3, -0.1), "rises by 20% (10% to 30%)"),
        ((0.02, -0.05, 0.1), "changes by −2% (−10% to +5%)"),
        ((0.001, -0.001, 0.002), "does not change"),
    ],
)
def test_a_negative_fall_is_a_rise(fall, words):
    assert wording.relative_change(fall) == words
