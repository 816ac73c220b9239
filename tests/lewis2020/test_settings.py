import pytest

from chlamydia_book.errors import InputError
from chlamydia_book.lewis2020.priors import PUBLISHED
from chlamydia_book.settings.lewis2020 import Settings


def test_the_default_priors_are_the_supplements():
    men, women = (Settings().priors()[sex].distributions() for sex in ("men", "women"))
    assert men.symptomatic_share.args == (11, 5)
    assert women.symptomatic_share.args == (27, 90)
    assert men.clearance_rate.median() == pytest.approx(0.42)
    assert women.clearance_rate.interval(0.95) == pytest.approx((0.60, 0.88), abs=1e-4)
    assert men.treatment_seeking.stats() == pytest.approx((14, 14))
    assert men.screening_rate.mean() == 1000


@pytest.mark.parametrize("name", [name for name in Settings.model_fields if "men" in name])
def test_a_parameter_changes_the_priors_of_the_sex_that_it_names(name):
    priors = Settings.from_values({name: 1}).priors()
    changed = {sex for sex in priors if priors[sex] != PUBLISHED[sex]}
    assert changed == (set(priors) & set(name.split("_")) or {"men", "women"})


def test_headers_cannot_be_named_without_a_file():
    with pytest.raises(InputError, match="Give the file's path"):
        Settings.from_values({"columns": {"sex": "Gender"}})


def test_a_users_file_is_checked_before_any_work(tmp_path, survey):
    path = tmp_path / "counts.csv"
    (survey.counts * 100).to_csv(path)
    assert Settings.from_values({"data": str(path)}).survey().sexes == ["men", "women"]
    with pytest.raises(InputError, match="'weight_scale' is 100"):
        Settings.from_values({"data": str(path), "weight_scale": 100})
    with pytest.raises(InputError, match="cannot be read"):
        Settings.from_values({"data": str(tmp_path)})
