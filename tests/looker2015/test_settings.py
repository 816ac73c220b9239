import pytest

from chlamydia_book import InputError
from chlamydia_book.running.values import read_request


def typed(**values):
    return read_request("looker2015", None).with_typed(values.items()).checked()


@pytest.mark.parametrize("shares", ["[0.9, 0.1]", "0.9,0.1", "0.9 0.1"])
def test_classes_can_be_typed(shares):
    settings = typed(class_shares=shares, partner_rates="[1, 8]")
    assert settings.inputs().classes.offered == pytest.approx([9 / 17, 8 / 17])
    assert set(settings.changed()) == {"class_shares", "partner_rates"}


def test_one_class_needs_no_brackets():
    assert typed(class_shares="1", partner_rates="4").inputs().partner_rates == (4,)


def test_the_papers_classes_are_no_change():
    assert typed(class_shares="[0.702, 0.23, 0.068]").changed() == {}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"class_shares": "[70, 23, 7]"}, r"adds up to 100\..*\[0.7, 0.23, 0.07\]"),
        ({"class_shares": "[0.9, 0.1]"}, "one number for each class"),
        ({"class_shares": "[1.1, -0.2, 0.1]"}, "at least 0.0001"),
        ({"class_shares": "[]"}, "from 1 to 8 classes"),
        ({"class_shares": "[true]"}, "must be a list of 1 to 8 numbers"),
        ({"class_shares": "{low: 1}"}, "must be a list of 1 to 8 numbers"),
        ({"partner_rates": "[1, many, 3]"}, "'many', but must be a list with a number"),
        ({"partner_rates": "[1, .nan, 3]"}, "'nan', but must be a list with a number"),
        ({"partner_rates": "[1, -2, 3]"}, "from 0 to 1,000"),
        ({"partner_rates": "[0, 0, 0]"}, "at least one must be above 0"),
        ({"partner_rates": "[0.1, 0.1, 0.1]"}, "raise partner_rates"),
    ],
)
def test_classes_that_are_no_population_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        typed(**values)
