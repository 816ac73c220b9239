import math

import pytest

from chlamydia_book.scorecard import Claim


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
