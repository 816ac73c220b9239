import numpy as np
import pandas as pd
import pytest

from chlamydia_book.datasets.targeting import england, stisim_worlds
from chlamydia_book.estimation.summaries import RowDraws
from chlamydia_book.targeting import example, shocks, words
from chlamydia_book.targeting.model import Parameters, faded, steady_state
from chlamydia_book.worlds import design, scoring


@pytest.fixture(scope="module")
def compartments():
    from chlamydia_book.worlds import compartments  # JAX takes seconds to load

    return compartments


def check_layout(worlds, count):
    assert len(worlds) == count * 24 and not worlds.duplicated(scoring.KEYS).any()
    assert (worlds["symptomatic_diagnoses"] <= worlds["diagnoses"]).all()
    assert worlds["prevalence"].between(*design.PREVALENCES).all()


def test_the_stored_worlds_are_whole_plausible_and_targeted():
    worlds = stisim_worlds()
    check_layout(worlds, 15)
    screened = worlds["diagnoses"] - worlds["symptomatic_diagnoses"]
    blind = (worlds["tests"] - worlds["diagnoses"]) * worlds["prevalence"]
    assert screened.sum() > 1.1 * blind.sum()


@pytest.mark.slow
def test_smids_worlds_repeat_with_the_seed_and_a_jump_changes_only_later_years(
    compartments,
):
    usual = compartments.simulate(60, seed=1)  # more than one batch yields
    check_layout(usual, 60)
    pd.testing.assert_frame_equal(compartments.simulate(4, seed=1), usual[:96])
    assert not compartments.simulate(4, seed=2).equals(usual[:96])
    ratio = (
        compartments.simulate(4, seed=1, jump=2)["prevalence"] / usual["prevalence"][:96]
    )
    by_world = ratio.to_numpy().reshape(4, 12, 2)
    assert (by_world[:, :6] == 1).all()
    assert (by_world[::2, -1] < 1).all() and (by_world[1::2, -1] > 1).all()


@pytest.mark.slow
def test_the_worlds_are_solved_as_smids_chapter_solves_them(compartments):
    from chlamydia_book.datasets.smid2018 import load
    from chlamydia_book.smid2018.model import Constants, Parameters
    from chlamydia_book.smid2018.simulation import Experiment
    from chlamydia_book.smid2018.summaries import pooled_prevalence, pooled_rate

    batch = compartments._drawn(np.random.default_rng(1))
    held = batch._replace(
        volumes=batch.volumes[[0] * 12], targeting=0 * batch.targeting + 2
    )
    rates = compartments._rates(held)
    world = rates["prevalence"][-1, 1].argmax()
    parameters, constants = (
        kind(*(np.broadcast_to(v, compartments.BATCH)[world] for v in values))
        for kind, values in zip((Parameters, Constants), batch.system, strict=False)
    )
    study = load("example")
    study.tests[:] = (held.volumes[..., world] / compartments.WIDTHS)[..., 1:]
    run = Experiment(study, constants).run(parameters._replace(targeting_start=2))
    active = rates["sexually_active"][-1, :, world]
    found = {name: values[-1, :, world] for name, values in rates.items()}
    assert found["prevalence"] == pytest.approx(
        pooled_prevalence(study, run.prevalence)[-1], 0.005
    )
    for name in ("incidence", "diagnoses", "tests"):
        assert found[name] * active == pytest.approx(
            pooled_rate(getattr(run, name))[-1], 0.005
        )


def test_the_score_is_the_width_and_forty_times_the_miss():
    scores = scoring.interval_score(1, np.e, np.exp([0.5, -0.1, 1.25]))
    assert scores == pytest.approx([1, 5, 11])


class Doubling:
    """Twice the truth per active person, give or take a tenth, but stated per head."""

    name = "pathway"

    def __init__(self, world):
        self.world = world.sort_values(scoring.KEYS)

    def rows(self, table, draws, seed):
        for row in self.world.itertuples():
            truth = np.array([[row.prevalence], [row.incidence]]) * row.sexually_active
            values = truth * np.linspace(1.8, 2.2, draws)
            yield RowDraws(row.Index, (row.area, row.sex, "15-24"), row.year, values, [])


def test_a_method_with_a_steady_bias_misses_every_level_and_no_change():
    world = stisim_worlds()[:24]
    assessed = scoring.assess(Doubling(world), world, 101, seed=1)
    found = scoring.by_measure(assessed)
    assert found.loc["prevalence", ["coverage", "bias"]].tolist() == pytest.approx([0, 2])
    assert found.loc[["incidence", "5-year change"], "error"].tolist() == pytest.approx(
        [2, 1]
    )
    assert set(scoring.across(assessed, 2006, 5)["year"]) == {2006, 2007, 2008, 2009, 2010}


def test_the_stand_in_returns_its_truth_at_the_true_parameters():
    for sex, rows in england("example").groupby("sex"):
        people = example.POPULATION * example.ACTIVE
        diagnoses, negatives = (
            rows["diagnoses"] / people,
            (rows["tests"] - rows["diagnoses"]) / people,
        )
        truth = example.TRUTH[sex][2]
        given = truth._replace(targeting=faded(truth.targeting, example.FADE, negatives))
        found = steady_state(diagnoses, negatives, given)
        assert found.tolist() == pytest.approx(rows["true_prevalence"].tolist(), rel=1e-4)


@pytest.mark.slow
@pytest.mark.authors_files("ukhsa")
def test_england_has_ten_years_for_each_sex_and_tested_less_in_2020():
    tests = england().pivot(index="year", columns="sex", values="tests")
    assert tests.index.tolist() == list(range(2015, 2025))
    assert (tests.loc[2020] / tests.loc[2019]).round(2).tolist() == [0.67, 0.72]


def test_with_the_same_counts_prevalence_holds_only_if_targeting_does():
    year = shocks.Shock(np.full(3, 0.03), np.full(3, 0.3), Parameters(2, 0.16, 0.7, 0.85))
    assert year.break_even() == pytest.approx(1)
    assert year.change(0.5) > 1 > year.change(2) and year.break_even(care=0.5) > 1


@pytest.mark.parametrize(
    ("men", "women", "said"),
    [
        (0.5, 0.7, "fell in both sexes"),
        (1, 0.9, "cannot be said to have changed in either sex"),
        (1.5, 1, "rose in men, and cannot be said to have changed in women"),
    ],
)
def test_a_direction_needs_an_interval_that_leaves_out_no_change(men, women, said):
    around = np.linspace(0.8, 1.2, 100)
    assert words.directions({"men": men * around, "women": women * around}) == said


def test_a_change_has_a_sign_unless_it_rounds_to_nothing():
    assert [words.signed(ratio) for ratio in (0.9, 0.999, 1.25)] == ["−10%", "0%", "+25%"]
