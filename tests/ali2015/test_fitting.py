"""The mode and NUTS: against reference fits, a known truth and plain importance sampling."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from ali2015.baselines import TRUTH
from chlamydia_book.ali2015 import posterior, ridge
from chlamydia_book.ali2015.counts import Band, Counts
from chlamydia_book.ali2015.draws import ALL_AGES
from chlamydia_book.ali2015.estimation import Diagnostics, estimate
from chlamydia_book.ali2015.priors import NAMES, PEAKS, Priors
from chlamydia_book.ali2015.study import Study
from chlamydia_book.compiler import jax
from chlamydia_book.datasets.ali2015 import authors_table, example_table
from chlamydia_book.datasets.tables import age_limits
from chlamydia_book.intervals import interval
from support import reference

COLUMNS = ["year", "sex", "lower", "upper", "population", "tests", "diagnoses"]


def by_draw(draws, row):
    """What a row of the reference fits describes."""
    if row.quantity in NAMES:
        return draws.constants[row.quantity].to_numpy()
    if row.quantity == "ratio_2013_to_2001":
        return draws.total("infections")[-1] / draws.total("infections")[0]
    year = int(row.year) - 2001
    if row.quantity == "incident_total":
        return draws.total("infections")[year]
    rate = {"incidence_pct": draws.incidence, "prevalence_pct": draws.prevalence}[
        row.quantity
    ]
    ages = ALL_AGES if row.age_group == "all" else Band(*age_limits(row.age_group))
    return 100 * rate(None if row.sex == "both" else row.sex, ages)[year]


@pytest.mark.slow
@pytest.mark.authors_files("ali")
@pytest.mark.parametrize(
    "fit", ["free", "fixed", pytest.param("free_2021", marks=pytest.mark.thorough)]
)
def test_the_mode_is_the_reference_one(fit):
    counts = Counts.from_table(authors_table(2021 if "2021" in fit else 2013))
    study = Study(counts, Priors().but(PEAKS if fit == "fixed" else {}))
    rows, mode = reference("ali2015/map_fits").query("fit == @fit"), study.at_mode()
    objective, error = rows["value"].iloc[:2]
    assert study.mode.objective == pytest.approx(objective, abs=0.05)
    assert study.mean_error(mode) == pytest.approx(error, rel=0.005)
    for row in rows.iloc[2:].itertuples():
        margin = 0.02 if row.quantity == "false_positive" else 0.005
        assert by_draw(mode, row).item() == pytest.approx(row.value, rel=margin), row


@pytest.mark.slow
def test_with_the_true_constants_the_mode_finds_the_true_infections(example):
    truth = example_table(2013).groupby("year")["infections"].sum()
    found = example.but(**TRUTH).at_mode().total("infections")[:, 0]
    np.testing.assert_allclose(found, truth, rtol=0.05)  # the model error


@pytest.mark.slow
def test_the_gradient_by_differences_is_the_exact_one(example):
    target = posterior.Target(example.model)
    scores = np.random.default_rng(1).standard_normal(example.model.size) / 3
    value, exact = jax.jit(jax.value_and_grad(posterior.objective))(scores, target)
    found = posterior.expand(scores, target)
    assert found[0] == pytest.approx(float(value))
    np.testing.assert_allclose(found[1], exact, atol=1e-5 * np.abs(exact).max())


def test_a_small_count_has_the_negative_binomial_likelihood():
    means, size = np.array([0.5, 3.0, 12.0]), 1 / 0.2**2
    for count in (0.0, 4.0):
        exact = -stats.nbinom.logpmf(count, size, size / (size + means))
        found = posterior.misfit(np.log(means), np.full(3, count), 0.2)
        np.testing.assert_allclose(np.diff(found), np.diff(exact))


@pytest.mark.slow
def test_the_ridge_reports_its_true_jacobian():
    study = Study(Counts.from_table(example_table(2001).query("sex == 'women'")), Priors())
    generator = np.random.default_rng(1)
    traced = ridge.trace(posterior.Target(study.model), study.mode, generator)
    slopes = jax.jit(jax.jacfwd(traced.scores, has_aux=True))
    pairs = map(slopes, generator.standard_normal((5, study.model.size)))
    true, reported = np.transpose([(np.linalg.slogdet(m)[1], log) for m, log in pairs])
    assert np.ptp(reported) > 0.01
    # Two of the map's matrices are in single precision.
    np.testing.assert_allclose(true - true[0], reported - reported[0], atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("diagnoses", [0, 9])
def test_nuts_on_one_small_count_agrees_with_weighting_the_prior(diagnoses):
    table = pd.DataFrame([(2012, "women", 15, 24, 900, 25, diagnoses)], columns=COLUMNS)
    fit = estimate(table, seed=1, draws=4000)
    assert fit.diagnostics.warnings() == []

    study = Study(fit.draws.counts, Priors(), full_ageing=True)
    prior, size = study.prior(60_000, np.random.default_rng(1)), 1 / 0.05**2
    chances = size / (size + prior.fitted.reshape(2, -1))
    weights = special.softmax(
        stats.nbinom.logpmf([[diagnoses], [25]], size, chances).sum(0)
    )
    expected = np.log(prior.resampled(weights, 10_000).incidence())
    found = np.log(fit.draws.incidence())
    assert found.mean() == pytest.approx(expected.mean(), abs=0.15 * expected.std())
    assert found.std() == pytest.approx(expected.std(), rel=0.12)
    (row,) = fit.draws.summary().itertuples()
    assert row.incidence_low < np.exp(expected.mean()) < row.incidence_high


@pytest.mark.thorough
@pytest.mark.parametrize("seed", [2, 3])
def test_nuts_recovers_the_truth_of_the_example(example, seed):
    fit, truth = example.nuts(2000, seed), example_table(2013)
    assert fit.diagnostics.warnings() == []
    _, low, high = interval(fit.draws.outcome.infections).reshape(3, -1)
    assert truth["infections"].dropna().between(low, high).mean() >= 0.9
    _, low, high = interval(fit.draws.constants.to_numpy().T)
    assert pd.Series(TRUTH).between(low, high).all()


@pytest.mark.thorough
@pytest.mark.authors_files("ali")
def test_nuts_agrees_with_the_reference_posterior(australia):
    fit = australia.nuts(2000, seed=2)
    assert fit.diagnostics.warnings() == []
    rows = reference("ali2015/posteriors").query(
        "quantity.str.contains('total|ratio|clearance')"
    )
    for row in rows.itertuples():
        median, *limits = interval(by_draw(fit.draws, row))
        assert median == pytest.approx(row.median, rel=0.04), row
        assert limits == pytest.approx([row.lower, row.upper], rel=0.08), row


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"r_hat": float("nan")}, "not settled"),
        ({"effective_size": 20}, "not settled"),
        ({"divergences": 50}, "diverged"),
        ({"misfit": 3}, "misses the counts"),
        ({"strained": "reporting", "strain": 4}, "'reporting' far outside its prior"),
    ],
)
def test_each_fault_of_a_fit_gets_its_warning(change, message):
    sound = {
        "r_hat": 1,
        "effective_size": 500,
        "divergences": 0,
        "draws": 1000,
        "misfit": 1,
    }
    assert Diagnostics(**sound).warnings() == []
    (warning,) = Diagnostics(**sound | change).warnings()
    assert message in warning
