import pages
from chlamydia_book import scorecard
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.looker2015.calibration import calibrate
from chlamydia_book.looker2015.claims import claims
from chlamydia_book.looker2015.model import Inputs


def scored(inputs):
    return claims(bundled_table("looker2015/published"), inputs)


def verdicts(inputs):
    return scorecard.tally(scorecard.score("looker2015", scored(inputs)))


def test_every_printed_number_is_reproduced_and_results_alone_are_counted(baseline):
    assert scorecard.DIFFERS not in {claim.verdict() for claim in scored(baseline)}
    found = verdicts(baseline)
    assert (found["reproduced"], found["calibrated"], found["not checkable"]) == (13, 0, 3)


def test_one_change_in_incidence_is_one_result(baseline):
    kinds = {claim.published: claim.kind for claim in scored(baseline)}
    for cases in [(703, 88, 21), (669, 84, 20)]:
        assert [kinds[printed] for printed in cases] == ["result", "repeat", "repeat"]
    assert kinds[4.4] == kinds[16.8] == "input"


def test_a_one_percent_error_in_the_model_changes_verdicts(baseline):
    assert verdicts(baseline.scaled(1.01, "transmission_probability"))["differs"] > 5


def test_every_result_can_fail_even_with_both_targets_met(baseline):
    mistakes = [{"assortativity": 0}, {"seeker_positivity": 0.25}, {"partner_cost": 228}]
    wrong = [scored(calibrate(Inputs(**mistake), 0.044, 0.168)) for mistake in mistakes]
    assert pages.unmoved(scored(baseline), wrong) == []
