"""The sampler, on posteriors that are known exactly."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import softmax

from chlamydia_book.smid2018 import importance
from chlamydia_book.smid2018.emulator import Emulator

OBSERVED, NOISE = np.array([1.5, -0.5, 0.0]), np.array([0.1, 0.3, 2.0])


def normal_likelihood(points):
    return stats.norm.logpdf(OBSERVED, points, NOISE).sum(axis=1)


@pytest.mark.parametrize(
    "aids",
    [
        {},
        {"emphasis": lambda points: 2.0 * (points[:, 2] > 1)},
        {"forecaster": lambda: normal_likelihood},
        {"forecaster": lambda: lambda points: normal_likelihood(points + NOISE / 2)},
    ],
    ids=["plain", "with a tail over-sampled", "with a forecast", "with a biased forecast"],
)
def test_a_conjugate_posterior_and_its_evidence_are_found(aids):
    generator = np.random.default_rng(0)
    found = importance.sample(normal_likelihood, 3, generator, 4000, **aids)
    weights = softmax(found.log_weights)
    mean, sd = OBSERVED / (1 + NOISE**2), NOISE / np.hypot(1, NOISE)
    scaled = (found.points - mean) / sd
    np.testing.assert_allclose(weights @ scaled, 0, atol=0.06)  # 4 standard errors
    np.testing.assert_allclose(weights @ scaled**2, 1, atol=0.09)
    evidence = stats.norm.pdf(OBSERVED, 0, np.hypot(1, NOISE)).prod()
    assert np.exp(found.log_weights).mean() == pytest.approx(evidence, rel=0.05)


def test_impossible_draws_get_no_weight():
    def half_line(points):
        return np.where(points[:, 0] > 0, 0, -np.inf)

    found = importance.sample(half_line, 2, np.random.default_rng(0), 2000)
    mean = softmax(found.log_weights) @ found.points[:, 0]
    assert mean == pytest.approx(stats.halfnorm.mean(), abs=0.05)


def test_the_sampler_gives_up_on_a_likelihood_that_is_all_noise():
    generator = np.random.default_rng(0)
    found = importance.sample(lambda z: generator.normal(0, 5, len(z)), 2, generator, 256)
    assert len(found.points) == 256 * importance.MOST_DRAWS
    assert importance.effective_size(found.log_weights) < 256


def test_effective_size_counts_equal_weights():
    assert importance.effective_size(np.array([3, 3, 3, -np.inf])) == pytest.approx(3)


@pytest.mark.slow
def test_a_forecast_saves_runs_on_a_curved_posterior():
    def banana(points):
        return stats.norm.logpdf(points[:, 0], points[:, 1] ** 2 - 1, 0.05)

    plain, sifted = (
        importance.sample(banana, 2, np.random.default_rng(0), 1000, forecaster=forecaster)
        for forecaster in (lambda: None, lambda: banana)
    )
    assert len(sifted.points) < 0.7 * len(plain.points)


def test_the_emulator_learns_a_cubic_and_stays_within_what_it_has_seen():
    def outputs(x):
        return np.exp(np.c_[x[:, 0] * x[:, 1] ** 2, 1 - x[:, 1]])

    inputs = np.random.default_rng(0).uniform(-1, 1, (300, 2))
    emulator = Emulator.learn(inputs, outputs(inputs))
    np.testing.assert_allclose(emulator(inputs / 2), outputs(inputs / 2), rtol=1e-3)
    np.testing.assert_allclose(
        emulator(np.array([[9, -9]]))[0], outputs(inputs).max(axis=0)
    )
