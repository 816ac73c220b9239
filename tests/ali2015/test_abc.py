"""The ABC samplers: on a problem whose answer is known, and on the paper's."""

import numpy as np
import pytest

from chlamydia_book.ali2015 import tables
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.distance import Ruler, normals
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.model import constants_of
from chlamydia_book.ali2015.priors import RELAXED, Priors
from chlamydia_book.ali2015.study import Study
from chlamydia_book.datasets.ali2015 import example_table
from chlamydia_book.intervals import interval

TOLERANCE = 0.1  # on two bands, about one prior draw in 500 passes


@pytest.fixture(scope="module")
def women():
    table = example_table(2001).query("sex == 'women'")
    return Study(Counts.from_table(table), Priors(RELAXED))


def spread_for_men(study, run):
    return tables.spreads({"": run.draws}, study.priors)["asymptomatic_men"].item()


def log_totals(draws):
    return np.log([draws.total(quantity)[0] for quantity in ("infections", "tests")])


def rejection(study, tolerance, generator):
    ruler, kept = Ruler.of(study.counts, study.model), []
    for _ in range(20):
        scores = normals((study.model.size, 50_000), generator)
        errors = ruler.errors(constants_of(study.model, scores), scores, generator)
        kept.append(scores[:, errors <= tolerance].astype(float))
    return Draws.at(study.counts, study.model, np.hstack(kept))


@pytest.mark.thorough
@pytest.mark.parametrize("sampler", ["valid", "mended"])
def test_a_sound_sampler_agrees_with_plain_rejection(sampler):
    table = example_table(2001).query("sex == 'women' and lower >= 15 and upper <= 24")
    women = Study(Counts.from_table(table), Priors(RELAXED))
    generator = np.random.default_rng(1)
    if sampler == "valid":
        run = women.valid_abc(generator, tolerance=TOLERANCE, particles=1024)
    else:
        switches = {"stale_proposal_density": False, "unmatched_distances": False}
        run = women.published_abc(generator, tolerance=1.3 * TOLERANCE, **switches)
    expected = log_totals(rejection(women, run.rounds["tolerance"].iloc[-1], generator))
    found = log_totals(run.draws)
    assert expected.shape[1] > 300
    assert (abs(found.mean(1) - expected.mean(1)) < 0.25 * expected.std(1)).all()
    np.testing.assert_allclose(found.std(1), expected.std(1), rtol=0.15)


@pytest.mark.slow
def test_only_the_stale_density_makes_a_sampler_learn_about_men_from_women(women):
    generator, options = np.random.default_rng(2), {"tolerance": 0.15, "particles": 2000}
    stale = women.published_abc(generator, **options)
    mended = women.published_abc(generator, stale_proposal_density=False, **options)
    valid = women.valid_abc(generator, tolerance=0.15, particles=512)
    assert spread_for_men(women, stale) < 0.87
    assert spread_for_men(women, mended) == pytest.approx(1, abs=0.12)
    assert spread_for_men(women, valid) == pytest.approx(1, abs=0.12)


@pytest.mark.slow
def test_samplers_stop_at_their_budget_when_the_tolerance_is_out_of_reach(women):
    generator = np.random.default_rng(1)
    valid = women.valid_abc(generator, tolerance=0, particles=512, most_rounds=3)
    assert len(valid.rounds) == 3
    published = women.published_abc(
        generator, tolerance=0, particles=400, most_proposals=20_000
    )
    before, last = published.rounds["proposals"].iloc[-2:]
    assert before < 20_000 <= last


@pytest.mark.thorough
@pytest.mark.authors_files("ali")
def test_valid_abc_keeps_the_trend_and_not_the_narrow_interval(australia):
    generator = np.random.default_rng(2)
    runs = [australia.valid_abc(generator, tolerance=0.045) for _ in range(4)]
    assert all(run.rounds["tolerance"].iloc[-1] == 0.045 for run in runs)
    first, *_, last = Draws.pooled([run.draws for run in runs]).total("infections")
    assert np.median([first, last], axis=1) == pytest.approx([160_000, 356_000], rel=0.25)
    assert 1.9 < np.median(last / first) < 2.5
    _, low, high = interval(last)
    assert low < 356_000 < high
    assert high - low > 2 * (367_000 - 344_000)
