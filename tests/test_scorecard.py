import math

import pytest

from chlamydia_book.scorecard import KINDS, Claim, score, tally


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"reproduced": 1.1}, "reproduced"),
        ({"reproduced": 1.1001}, "differs"),
        ({"reproduced": math.nan}, "differs"),
        ({"reproduced": 1, "fitted": True}, "calibrated"),
        ({"reproduced": 2, "fitted": True}, "differs"),
        ({"missing": "The image."}, "not checkable"),
    ],
)
def test_the_verdict_follows_from_the_numbers(fields, verdict):
    claim = Claim("A number", "Table 1", published=1, tolerance=0.1, **fields)
    assert claim.verdict() == verdict
    assert claim.verdict(applicable=False) == "not applicable"


def test_a_miss_with_no_explanation_says_so():
    assert Claim("A number", "Table 1", 1, 2, 0.1).remark() == "Unexplained."


def test_a_tally_counts_results_only():
    claims = [Claim(kind, "Table 1", 1, 1, 0.1, kind=kind) for kind in KINDS]
    assert tally(score("chapter", claims))["reproduced"] == 1
    with pytest.raises(ValueError, match="kind"):
        Claim("A number", "Table 1", kind="results")
