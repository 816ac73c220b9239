from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special

import pages
from chlamydia_book import sampling, scorecard
from chlamydia_book.compiler import jax
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.lewis2020 import checks, claims, counts, model, recovery, reports
from chlamydia_book.lewis2020.fit import fit, log_density, make_target
from chlamydia_book.lewis2020.model import Rates
from chlamydia_book.lewis2020.posterior import COMMON
from chlamydia_book.lewis2020.priors import PUBLISHED
from support import reference

# In the supplement's "about tenfold", the authors' own histograms give 30 for women.
VERDICTS = {"reproduced": 26, "calibrated": 5, "differs": 1}


@pytest.fixture(scope="module")
def fits(fit_all):
    return fit_all(seed=1)


def claimed(fits):
    tables = [bundled_table(f"lewis2020/{name}") for name in ("screening_rates", "drawn")]
    return claims.claims(*tables, fits)


def score(fits):
    return scorecard.score("lewis2020", claimed(fits))


def tally(fits):
    return score(fits)["verdict"].value_counts().to_dict()


@pytest.mark.slow
@pytest.mark.parametrize("sex", PUBLISHED)
def test_the_density_is_scipys_priors_times_the_likelihood(survey, sex):
    table, priors = survey.notification_counts.loc[sex], PUBLISHED[sex]
    target = make_target(table, priors, notification=True)

    def plainly(x):
        share, positive = special.expit(x[6]), np.exp(x)
        rates = Rates(positive[:3], positive[3:6], share, *positive[7:])
        pairs = zip(priors.distributions(), rates, strict=True)
        jacobian = np.log(share * (1 - share)) + np.delete(x, 6).sum()
        prior = sum(np.sum(each.logpdf(value)) for each, value in pairs)
        return prior + jacobian + model.log_likelihood(rates, table.to_numpy()).sum()

    positions = np.random.default_rng(0).normal(size=(5, 11))
    compiled = jax.jit(log_density)
    constants = [float(compiled(x, target)) - plainly(x) for x in positions]
    assert np.ptp(constants) < 1e-8


@pytest.mark.slow
def test_every_fit_passes_its_diagnostics(fits):
    assert list(reports.diagnostics(fits)["Passes"]) == ["yes"] * 8


@pytest.mark.slow
def test_the_fits_agree_with_those_of_a_separate_program(fits):
    theirs = reference("lewis2020/quantiles")
    tuned = theirs["analysis"].str.startswith("notification")
    rows = claims.gaps(theirs[tuned == (theirs["table"] == "calibrated")], fits)
    # Both sides have the Monte Carlo error of 9000 draws, which is largest for n_A.
    allowed = np.where(rows["quantity"] == "notification_infected", 0.10, 0.05)
    assert len(rows) == 80
    assert (rows["median_gap"] < allowed).all()
    assert (rows["limit_gap"] < 0.10).all()


@pytest.mark.slow
def test_the_published_results_have_their_verdicts(fits):
    assert tally(fits) == VERDICTS


@pytest.mark.slow
def test_a_tenth_more_screening_would_not_reproduce(fits):
    men = fits["main"]["men"]
    wrong = replace(
        men, rates=men.rates._replace(screening_rate=1.1 * men.rates.screening_rate)
    )
    rows = score(fits | {"main": fits["main"] | {"men": wrong}})
    medians = rows[rows["claim"].str.match(r"Screening rate, men.*per year")]
    assert list(medians["verdict"]) == ["differs"] * 3


@pytest.mark.slow
def test_only_untuned_medians_count_as_results(fits):
    rows = score(fits)
    assert rows["kind"].value_counts().to_dict() == {"repeat": 16, "result": 10, "input": 6}
    assert scorecard.tally(rows)["reproduced"] == 10


@pytest.mark.slow
def test_every_result_fails_on_counts_with_a_fifth_more_untested(fits, survey):
    table = survey.counts.assign(not_tested=1.2 * survey.counts["not_tested"])
    wrong = {
        name: {sex: fit(arrange(table.loc[sex]), PUBLISHED[sex]) for sex in survey.sexes}
        for name, arrange in [("main", pd.DataFrame), ("unstratified", counts.pooled)]
    }
    assert pages.unmoved(claimed(fits), [claimed(wrong)]) == []


@pytest.mark.slow
@pytest.mark.parametrize("sex", PUBLISHED)
def test_the_published_fits_give_no_warning(fits, survey, sex):
    tables = {"main": survey.counts, "notification": survey.notification_counts}
    for name, table in tables.items():
        assert list(checks.model_faults(fits[name][sex], table.loc[sex], sex)) == []


@pytest.mark.slow
def test_a_truth_far_from_the_priors_is_missed_but_for_screening():
    truth = Rates(np.array([0.04, 0.08, 0.2]), np.array([0.5, 0.8, 1.1]), 0.5, 1.5, 5)
    chances = pd.DataFrame(model.outcome_probabilities(truth), ["a", "b", "c"])
    rows = recovery.against(truth, fit(100_000 * chances, PUBLISHED["women"]))
    assert not rows.loc[list(COMMON), "covered"].any()
    assert rows.loc["screening_rate", "covered"].all()
    assert "screening rate" not in recovery.missed(rows)
    assert rows.loc["clearance_rate", "high"].item() < 0.7


@pytest.mark.slow
def test_a_fit_that_is_left_out_is_not_checkable(fits):
    assert tally({name: fits[name] for name in ("main", "unstratified")}) == {
        "reproduced": 26,
        "not checkable": 6,
    }


@pytest.mark.slow
@pytest.mark.parametrize("sex", PUBLISHED)
def test_prevalence_is_above_the_measured_value_but_within_its_interval(fits, survey, sex):
    measured = survey.measured(sex).loc["all"]
    ours = reports.medians(fits)[f"unstratified.prevalence.{sex}.all"]
    assert measured["estimate"] < ours < measured["high"]


@pytest.mark.slow
def test_all_variants_share_one_compiled_sampler(fits, survey):
    compiled = sampling._compiled.cache_info().misses
    other = PUBLISHED["women"]._replace(with_symptoms=3, clearance_centre=1)
    assert fit(survey.counts.loc["women"].iloc[:2], other, seed=5).groups == ("0", "1")
    assert sampling._compiled.cache_info().misses == compiled


@pytest.mark.thorough
@pytest.mark.parametrize("seed", [2, 3, 4])
def test_the_verdicts_hold_for_other_seeds(fit_all, seed):
    assert tally(fit_all(seed)) == VERDICTS


@pytest.mark.thorough
def test_intervals_cover_a_known_truth_about_as_often_as_they_claim():
    generator, priors = np.random.default_rng(0), PUBLISHED["women"]
    sizes = pd.Series(3000, ["a", "b", "c", "d"])
    covered = []
    for seed in range(25):
        shared = [each.rvs(random_state=generator) for each in priors.distributions()[2:5]]
        force, screening = generator.uniform([[0.05], [0.3]], [[0.3], [1.2]], (2, 4))
        truth = Rates(force, screening, *shared, 0.02, 0.4)
        table = counts.simulate(truth, sizes, generator)
        summary = fit(table, priors, notification=True, draws=1000, seed=seed).summary
        for name, value in truth._asdict().items():
            rows = summary.loc[name]
            covered += list((rows["low"] < value) & (value < rows["high"]))
    # 325 intervals: were they independent, the share would have a standard error of 0.012.
    assert 0.90 < np.mean(covered) < 0.99
