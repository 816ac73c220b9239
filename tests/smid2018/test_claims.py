import numpy as np
import pytest

from chlamydia_book import scorecard
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.settings.smid2018 import Settings
from chlamydia_book.smid2018 import claims, scenarios
from chlamydia_book.smid2018.fitting import fit
from pages import unmoved
from support import reference

MISSES = {
    "log_targeting_decay.low.model2",
    "log_targeting_decay.high.model2",
    "log_targeting_decay.low.model4",
    "dic_gap",
    "older_targeting_fall",
    *(f"fall.{sex}.{end}" for sex in ("men", "women") for end in ("low", "high")),
}


@pytest.mark.authors_files("smid")
@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(2, marks=pytest.mark.slow),
        *(pytest.param(seed, marks=pytest.mark.thorough) for seed in (3, 4, 5)),
    ],
)
def test_other_seeds_give_the_same_verdicts_and_the_authors_posteriors(england, seed):
    generator = np.random.default_rng(seed)
    fits = {k: fit(england, k, generator, Settings().effective_draws) for k in (1, 2, 3, 4)}
    run = england.run(fits[4].resample(1024, generator))
    published = bundled_table("smid2018/published")
    rows = scorecard.score("smid2018", claims.claims(published, fits, run))
    assert set(published["name"][rows["verdict"] == scorecard.DIFFERS]) == MISSES

    stored = reference("smid2018/posterior_authors", index_col=["model", "parameter"])
    for variant, found in fits.items():
        ours, theirs = found.summary.sort_index(), stored.loc[variant].sort_index()
        assert found.enough
        assert ((ours["mean"] - theirs["mean"]).abs() < 0.3 * theirs["sd"]).all()
        # The spread of η₂ comes from a thin tail, which the stored chains sample unevenly.
        ratios = (ours["sd"] / theirs["sd"]).drop("targeting_decay", errors="ignore")
        np.testing.assert_allclose(ratios, 1, atol=0.2)


@pytest.mark.thorough
@pytest.mark.authors_files("smid")
def test_the_sensitivity_fits_match_the_authors_stored_chains(england):
    generator = np.random.default_rng(0)
    refits = scenarios.sensitivity(fit(england, 4, generator, 300), generator, 500)
    for row in bundled_table("smid2018/authors_sensitivity").itertuples():
        ours = getattr(refits[row.scaled_input, row.scale].mean, row.parameter)
        assert ours == pytest.approx(row.mean, abs=0.03), row


@pytest.mark.slow
def test_a_lone_model_has_results_with_and_without_its_suffix(experiment, fitted):
    run = experiment.run(fitted.resample(64, np.random.default_rng(0)), fast=True)
    results = claims.results({4: fitted}, fitted, run)
    assert results["immunity.low"] < results["immunity.model4"] == results["immunity"]
    assert results["dic.model4"] == results["dic"]
    assert "dic.model3" not in results


def test_the_scored_means_are_those_of_table_2():
    published = bundled_table("smid2018/published").set_index("name")["published"]
    for row in bundled_table("smid2018/table2").itertuples():
        name = f"{row.parameter}.model{row.model}"
        scored = published[name] if name in published else 10 ** published[f"log_{name}"]
        assert scored == pytest.approx(row.mean, rel=1e-3)


def test_limits_and_second_measures_of_a_fit_are_not_counted_as_results():
    kinds = bundled_table("smid2018/published").set_index("name")["kind"]
    repeats = kinds.index.str.contains(r"\.low|\.high|log_posterior|dic_order")
    assert set(kinds[repeats]) == {scorecard.REPEAT}
    assert set(kinds[~repeats]) == {scorecard.RESULT}


@pytest.mark.thorough
@pytest.mark.authors_files("smid")
def test_some_wrong_input_or_model_moves_every_result(england):
    generator, published = np.random.default_rng(0), bundled_table("smid2018/published")

    def scored(experiment):
        fits = {k: fit(experiment, k, generator, 200) for k in (1, 2, 3, 4)}
        run = experiment.run(fits[4].resample(256, generator), fast=True)
        return claims.claims(published, fits, run)

    wrong = [
        england.but(likelihood="log_normal"),
        england.but(
            constants=england.constants.scaled("clearance_rate", 0.4), dispersion=5000
        ),
    ]
    # Each row is treated as if it reproduced, so that none escapes the check.
    exact = scorecard.from_table(published, published.set_index("name")["published"])
    assert unmoved(exact, [scored(experiment) for experiment in wrong]) == []
