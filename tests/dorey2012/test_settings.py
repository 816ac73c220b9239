import numpy as np
import pytest

from chlamydia_book.dorey2012.fitting import fit, rejection_sample
from chlamydia_book.dorey2012.simulation import simulate
from chlamydia_book.dorey2012.surveillance import projections
from chlamydia_book.errors import InputError
from chlamydia_book.settings.dorey2012 import Settings

CHANGES = {
    "duration_months": 18,
    "efficacy": 0.9,
    "notified_share": 0.5,
    "reinfected_share": 0.1,
    "tracing_months": 12,
    "scheme": "c",
    "treatment_seeking": 0.3,
    "assortativity": 0.2,
    "partner_rates": "ranked_all",
    "testing_scale": 0.5,
    "future_coverage": 0.6,
}
EXTREMES = {
    "duration_months": [4, 36],
    "efficacy": [0.5, 1],
    "notified_share": [0, 1],
    "reinfected_share": [0, 1],
    "tracing_months": [1, 12],
    "scheme": ["a", "b", "c"],
    "treatment_seeking": [0, 0.7],
    "assortativity": [0, 0.9],
    "partner_rates": ["range_mean", "range_midpoint", "ranked_all", "ranked_active"],
    "testing_scale": [0, 2],
    "future_coverage": [0.35, 0.7],
}


@pytest.mark.parametrize(
    ("name", "value", "remedy"),
    [
        ("duration_months", 1, "at least 4"),
        ("treatment_seeking", 30, "write 0.3"),
        ("assortativity", 1, "at most 0.9"),
        ("tracing_months", 13, "at most 12"),
        ("scheme", "d", "one of a, b, c"),
        ("partner_rates", "choi", "one of range_mean"),
    ],
)
def test_bad_values_are_refused_with_a_remedy(name, value, remedy):
    with pytest.raises(InputError, match=f"'{name}' is '{value}'.*{remedy}"):
        Settings.from_values({name: value})


@pytest.mark.slow
@pytest.mark.parametrize("name", CHANGES)
def test_each_parameter_changes_the_paths(name, best, survey, testing, diagnoses):
    settings = Settings.from_values({name: CHANGES[name]})
    fitted = fit(settings.inputs(), survey)
    paths = simulate(fitted, projections(testing, settings.future_coverage))
    assert np.abs(paths - simulate(best, diagnoses)).max() > 1e-5


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(20))
def test_extreme_values_fit_sample_and_run(seed, survey, testing):
    generator = np.random.default_rng(seed)
    values = {name: generator.choice(ends).item() for name, ends in EXTREMES.items()}
    settings = Settings.from_values(values)
    draws = rejection_sample(fit(settings.inputs(), survey), survey, 5, generator).draws
    paths = simulate(draws, projections(testing, settings.future_coverage)[1])
    assert ((paths > 0) & (paths <= paths[:, :1] * (1 + 1e-8))).all()
