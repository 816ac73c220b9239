import numpy as np
import pytest

from chlamydia_book.errors import InputError
from chlamydia_book.settings.smid2018 import Settings
from chlamydia_book.smid2018.model import SCALED, TABLE_1, Parameters
from smid2018 import baselines

EXTREMES = {
    "silent_days": [200, 1500],
    "symptomatic_days": [14, 365],
    "treatment_success": [0.5, 1],
    "reinfection_avoided": [0.3, 1],
    "switching_rate": [0, 5],
    "scaled_input": ["clearance_rate", "care_rate"],
    "scale": [0.5, 2],
}
WHAT_IF_ENDS = Parameters(
    [0, 0.6, 1], [0, 1], [0, 0.1, 1], [0, 1], [1, 100], [0, 100], [0, 1]
)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"what_if": {"immunity": 72}}, "'what_if.immunity' is '72'.*write 0.72"),
        ({"what_if": {"imunity": 0.5}}, "no parameter 'what_if.imunity'.*immunity"),
        ({"what_if": {"targeting_start": 0.5}}, "at least 1"),
        ({"only_model": 5}, "at most 4"),
        ({"scaled_input": "gamma"}, "one of clearance_rate"),
        ({"scaled_input": "reinfection_avoided", "scale": 1.5}, "to 1.209.*at most 1"),
        ({"data": "example", "debut": "file"}, "Leave 'debut' out"),
        ({"likelihood": "normal"}, "one of code, log_normal"),
        ({"likelihood": "persistent", "dispersion": 500}, "Leave 'dispersion' out"),
    ],
)
def test_bad_values_are_refused_with_a_remedy(values, message):
    with pytest.raises(InputError, match=message):
        Settings.from_values(values)


def test_the_defaults_are_table_1():
    assert Settings().constants() == TABLE_1


@pytest.mark.parametrize("name", SCALED)
def test_scale_multiplies_the_named_input_alone(name):
    scaled = Settings.from_values({"scaled_input": name, "scale": 1.1}).constants()
    expected = [1.1 if field == name else 1 for field in scaled._fields]
    np.testing.assert_allclose(np.divide(scaled, TABLE_1), expected)


def test_what_if_fills_its_gaps_from_table_2_and_keeps_the_comparison():
    settings = Settings.from_values({"what_if": {"immunity": 0.5}})
    assert settings.what_if_parameters() == (0.84, 0.84, 0.1, 0.1, 6.04, 0.98, 0.5)
    assert not settings.changed()


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(30))
def test_extreme_values_are_solved_accurately(experiment, seed):
    generator = np.random.default_rng(seed)
    values, what_if = (
        {name: generator.choice(ends).item() for name, ends in group.items()}
        for group in (EXTREMES, WHAT_IF_ENDS._asdict())
    )
    settings = Settings.from_values(values | {"what_if": what_if})
    changed = experiment.but(constants=settings.constants())
    run = changed.run(settings.what_if_parameters())
    expected = baselines.solve(changed, settings.what_if_parameters(), 1e-6)[0][1:-1]
    np.testing.assert_allclose(run.prevalence, expected, rtol=0.01, atol=1e-6)
    assert not np.isnan(changed.score(run)).any()
