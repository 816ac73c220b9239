"""The six models behind one question."""

from functools import partial

import numpy as np
import pytest

from chlamydia_book.datasets.smid2018 import load
from chlamydia_book.policy import models
from chlamydia_book.smid2018.model import Parameters
from chlamydia_book.smid2018.projection import project
from chlamydia_book.smid2018.simulation import Experiment
from smid2018.baselines import case
from support import reference

pytestmark = pytest.mark.slow
CHANGES = reference("policy/changes", index_col="model")
VARIANTS = {f"smid{number}": case(f"model{number}") for number in (1, 2, 3, 4)}


@pytest.fixture(scope="module")
def six():
    """Smid's variants are on the example, with draws scattered about the authors' means."""
    generator, run = np.random.default_rng(0), partial(project, Experiment(load("example")))
    smid = {
        name: models.Posterior(
            run, Parameters(*np.outer(means, np.linspace(0.98, 1.02, 5)))
        )
        for name, means in VARIANTS.items()
    }
    return {
        "looker": models.looker(20, generator),
        **smid,
        "dorey": models.dorey(5, generator),
    }


def assert_matches_the_prototype(name, model):
    rows = CHANGES.loc[name]
    assert len(rows) == 3
    for row in rows.itertuples():
        ours = model.central(row.extra_tests).change[row.years]
        assert ours == pytest.approx(row.change, abs=0.002)


@pytest.mark.parametrize("name", ["looker", "dorey"])
def test_looker_and_dorey_match_the_prototype(six, name):
    assert_matches_the_prototype(name, six[name])


@pytest.mark.authors_files("smid")
@pytest.mark.parametrize("name", VARIANTS)
def test_smids_variants_match_the_prototype(name):
    run = partial(project, Experiment(load()))
    assert_matches_the_prototype(name, models.Model(run, VARIANTS[name], None))


@pytest.mark.parametrize("name", models.LABELS)
def test_no_extra_tests_change_nothing(six, name):
    for effect in (six[name].central(0), six[name].draws(0), six[name].at_fit(1e-17)):
        assert not any(np.any(part) for part in effect[:4])


@pytest.mark.parametrize("name", models.LABELS)
def test_a_small_cut_mirrors_a_small_rise(six, name):
    rise, cut = six[name].central(1e-6), six[name].central(-1e-6)
    assert rise.change[0] == 0 and (rise.change[1:] < 0).all()
    np.testing.assert_allclose(rise.tests, 1e-6, rtol=1e-6)
    np.testing.assert_allclose(cut.change, -rise.change, rtol=1e-3)
    np.testing.assert_allclose(cut.averted, -rise.averted, rtol=1e-3)


def test_a_posterior_answers_with_its_median_and_is_stood_for_by_its_middle_draw(six):
    model = six["smid1"]
    assert model.central(0.1).change[5] == np.sort(model.draws(0.1).change[:, 5])[2]
    np.testing.assert_allclose(model.fitted, VARIANTS["smid1"])


def test_a_model_with_too_little_screening_for_a_cut_is_found(six):
    def short(extra):
        return models.short_of_tests({n: m.central(extra) for n, m in six.items()}, extra)

    assert short(-0.1) == short(0.1) == {}
    assert short(-0.13) == {"looker": pytest.approx(0.1188926)}
    assert set(short(-0.5)) == set(six)
