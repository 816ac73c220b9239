import pandas as pd
import pytest

from chlamydia_book.comparison import tables


@pytest.mark.parametrize(
    ("ratios", "words"),
    [
        ([0.65, 0.45], "too low (0.45 to 0.65 times the truth)"),
        ([1.05, 2], "too high (1.05 to 2.00 times the truth)"),
        ([0.96, 1.45], "on either side (0.96 to 1.45 times the truth)"),
        ([1.031, 1.029], "about right (1.03 times the truth)"),
    ],
)
def test_the_word_for_a_bias_follows_its_size(ratios, words):
    assert tables.direction(pd.Series(ratios)) == words


def test_only_a_method_that_warns_is_passed_on():
    estimates = pd.DataFrame(
        {
            "method": ["steady-state", "pathway", "pathway"],
            "warning": ["", "", "Unsettled."],
        }
    )
    assert list(tables.doubts(estimates, "these counts")) == [
        "On these counts, the pathway method warns of 1 of its 2 estimates. "
        "The first warning is: Unsettled."
    ]
