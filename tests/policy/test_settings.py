import pytest

from chlamydia_book import InputError
from chlamydia_book.datasets import authors
from chlamydia_book.settings.policy import Settings
from support import refusal


@pytest.mark.parametrize(
    ("name", "value", "remedy"),
    [
        ("years", 21, "at most 20"),
        ("years", 0, "at least 1"),
        ("years", 2.5, "a whole number"),
        ("extra_tests", 7, "at most 1"),
        ("pid_risk", 16, "write 0.16"),
        ("cluster_correlation", -0.1, "at least 0"),
    ],
)
def test_a_bad_value_is_refused_with_its_remedy(name, value, remedy):
    with pytest.raises(InputError, match=f"'{name}'.*{remedy}"):
        Settings.from_values({name: value})


def test_prices_are_lookers_for_a_hundred_thousand_people():
    prices = Settings(pid_risk=0.3, test_cost=10, tfi_years=5).prices()
    assert (prices.pid_risk, prices.test_cost, prices.tfi_years) == (0.3, 10, 5)
    assert (prices.women, prices.men) == pytest.approx((48_985, 51_015), abs=1)


@pytest.mark.slow
def test_without_the_authors_files_a_run_offers_the_example(tmp_path, monkeypatch):
    monkeypatch.setenv(authors.VARIABLE, str(tmp_path))
    assert "-p data example" in refusal("run", "policy", "--out", tmp_path / "run")
    assert Settings(data="example").checksums() == {}
