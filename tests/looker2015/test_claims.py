from chlamydia_book import scorecard
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.looker2015.claims import claims


def verdicts(inputs):
    rows = scorecard.score(
        "looker2015", claims(bundled_table("looker2015/published"), inputs)
    )
    return scorecard.tally(rows)


def test_every_printed_number_is_reproduced(baseline):
    found = verdicts(baseline)
    assert (found["reproduced"], found["calibrated"], found["differs"]) == (17, 2, 0)


def test_a_one_percent_error_in_the_model_changes_verdicts(baseline):
    assert verdicts(baseline.scaled(1.01, "transmission_probability"))["differs"] > 5
