"""The simulator against the authors' own, and against limiting cases."""

import numpy as np
import pandas as pd
import pytest

from ali2015 import baselines
from ali2015.cases import SETS, parameters, scores_of, synthetic
from chlamydia_book.ali2015 import distance, model, pathway
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.priors import NAMES, Priors
from chlamydia_book.compiler import jax
from chlamydia_book.datasets.bundled import bundled_table
from support import reference

REAL = [
    pytest.param(name, marks=pytest.mark.authors_files("ali"))
    for name in ("flat", "trend", "stress")
]
simulate = jax.jit(model.simulate)


def counts_for(name, request):
    if name == "synthetic":
        return synthetic(request.getfixturevalue("example").counts)
    return request.getfixturevalue("australia").counts


def simulated(name, counts, runs=None, full_ageing=False):
    """The reference rows of a set, and our runs in the same order."""
    built = model.build(counts, Priors(), full_ageing=full_ageing)
    constants, fields = (
        np.asarray(a)[..., None].repeat(runs or 1, -1) for a in parameters(name)
    )
    noise = (
        np.random.default_rng(1).standard_normal(built.noise_shape(runs)) if runs else None
    )
    *numbers, infected = map(np.asarray, simulate(built, constants, fields, noise))
    values = [*numbers, infected / counts.population[..., None]]
    found = dict(
        zip(["incident", "notifications", "tests", "prevalence"], values, strict=True)
    )
    rows = reference("ali2015/simulator_outputs").query("set == @name")
    bands = list(baselines.BANDS)
    return rows, np.array(
        [
            found[r.quantity][
                r.year - 2001, counts.sexes.index(r.sex), bands.index(r.age_band)
            ]
            for r in rows.itertuples()
        ]
    )


@pytest.mark.parametrize("name", ["synthetic", *REAL])
@pytest.mark.parametrize("column", ["expected", "expected_full_ageing"])
def test_expected_values_match_the_reference(name, column, request):
    rows, ours = simulated(name, counts_for(name, request), full_ageing="full" in column)
    np.testing.assert_allclose(ours[:, 0], rows[column], rtol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["synthetic", *REAL])
def test_stochastic_runs_have_the_mean_and_spread_of_the_authors_simulator(name, request):
    rows, ours = simulated(name, counts_for(name, request), runs=1000)
    error = rows["authors_sd"] * np.sqrt(1 / 1000 + 1 / 2000)
    assert (abs(ours.mean(axis=1) - rows["authors_mean"]) <= 5 * error).all()
    np.testing.assert_allclose(ours.std(axis=1), rows["authors_sd"], rtol=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL)
def test_distances_are_those_of_the_authors_code(name, australia):
    constants, fields = parameters(name)
    ruler = distance.Ruler.of(australia.counts, australia.model)
    columns = (
        np.tile(np.c_[a], 500) for a in (constants, scores_of(australia.model, fields))
    )
    found = 244 * ruler.errors(*columns, np.random.default_rng(1))
    mean, spread = SETS.loc[name, ["authors_distance_mean", "authors_distance_sd"]]
    assert found.mean() == pytest.approx(mean, abs=5 * spread * np.sqrt(1 / 500 + 1 / 2000))
    assert found.std() == pytest.approx(spread, rel=0.2)


def test_the_weights_of_the_distance_are_the_authors(example):
    notified, tested = distance.weights(example.counts)[:, 0, 0]
    assert notified[notified > 0].tolist() == [0.5, 1.25, 1.25, 1.25, 1.25, 0.5]
    assert tested[tested > 0].tolist() == [0.5, 1.5, 1.5, 0.5]


def test_when_all_infections_clear_the_model_is_the_tree(example):
    constants, fields = parameters("synthetic")
    constants["natural_clearance"] = 1
    held = example.but(**constants)
    draws = Draws.at(held.counts, held.model, scores_of(held.model, fields))
    tree = pathway.Constants(*constants.iloc[:5], constants["asymptomatic_women"], 1, 0)
    year = pathway.one_year(held.counts.population[:, 1], (0, 0), *fields[:, :, 1], tree)
    np.testing.assert_allclose(
        draws.total("notifications", "women")[:, 0], year.notifications.sum(1)
    )
    assert not draws.prevalence().any()


def test_more_screening_lowers_prevalence_and_raises_notifications(example):
    _, fields = parameters("synthetic")
    scores = [
        scores_of(example.model, np.array([fields[0], k * fields[1]])) for k in (1, 2)
    ]
    draws = Draws.at(example.counts, example.model, np.transpose(scores))
    assert (np.diff(draws.prevalence()) < 0).all()
    assert (np.diff(draws.total("notifications")) > 0).all()


def test_prior_draws_have_the_printed_limits(example, printed):
    constants = example.prior(4000, np.random.default_rng(1)).constants
    limits = printed["table_s1"].set_index("name").loc[list(NAMES), ["low", "high"]]
    gaps = np.abs(constants.quantile([0.025, 0.975]).T.to_numpy() - limits)
    # Half a printed digit, and four standard errors of such a quantile of a skewed beta.
    assert (gaps.max(axis=1) < 0.0005 + 0.3 * constants.std()).all()


def test_resampling_follows_the_weights_and_pooling_keeps_every_draw(example):
    draws = example.prior(3, np.random.default_rng(1))
    chosen = draws.resampled(np.array([1.0, 0, 3]), draws=4)
    np.testing.assert_array_equal(chosen.incidence(), draws.incidence()[:, [0, 2, 2, 2]])
    pooled = Draws.pooled([draws, chosen])
    np.testing.assert_array_equal(pooled.fitted, draws.fitted[..., [0, 1, 2, 0, 2, 2, 2]])
    assert pooled.constants.equals(
        draws.constants.iloc[[0, 1, 2, 0, 2, 2, 2]].reset_index(drop=True)
    )


@pytest.mark.slow
def test_a_population_that_collapses_never_holds_more_infections_than_people():
    rows = [(2000 + t, "men", 20, 24, size, 5, 1) for t, size in enumerate([1e6, 10, 10])]
    columns = ["year", "sex", "lower", "upper", "population", "tests", "diagnoses"]
    counts = Counts.from_table(pd.DataFrame(rows, columns=columns))
    built = model.build(counts, Priors())
    draws = Draws.at(counts, built, np.zeros(built.size))
    assert (draws.prevalence() <= 1).all()
    assert (draws.incidence() >= 0).all()


def test_the_bundled_example_is_what_its_recipe_makes():
    stored, made = bundled_table("ali2015/example"), baselines.example()
    assert stored.iloc[:, :3].equals(made.iloc[:, :3])
    # Another NumPy may draw other binomials, which would differ by their own noise.
    ours, theirs = (t.iloc[:, 3:].to_numpy(float, na_value=np.nan) for t in (stored, made))
    np.testing.assert_array_equal(np.isnan(ours), np.isnan(theirs))
    assert np.nanmax(np.abs(ours - theirs) / np.sqrt(2 * theirs)) < 5
