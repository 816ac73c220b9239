"""The paper used Markov chains. NumPyro's, with its own densities, check our sampler."""

import numpy as np
import pytest

from chlamydia_book import sampling
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.smid2018 import population, solver
from chlamydia_book.smid2018.fitting import fit
from chlamydia_book.smid2018.model import Parameters

# isort: split
from numpyro import distributions
from numpyro.infer import AIES, MCMC

LOW = np.array([0.4, 0.5, 0, 0, 1, -2, 0])
HIGH = np.array([0.9, 1, 0.2, 0.2, 10, 1, 1])
CHAINS, WARM_UP, STEPS = 32, 400, 1600


def negative_log_posterior(experiment, point):
    """Of model 4's parameters, with η₂ as its logarithm."""
    study, inside = experiment.study, jnp.clip(point, LOW, HIGH)
    p = Parameters(*inside.at[5].set(10 ** inside[5])[:, None])
    active = study.behaviour.active[..., None]
    formed = population.partnerships(study.behaviour, p.assortativity)
    per_pair = formed / active[:, :, :, None, None] / active[::-1, None, None]
    shares = study.behaviour.class_shares[..., None, None]
    transmission = p.transmission_probability * per_pair
    system = solver.System(p, experiment.constants, active, shares, transmission)
    records = solver.solve(system, study.test_volumes[..., None], 6, 5)[:-1, ..., 0]

    prevalence = records[::11, :2].sum(axis=1) / study.behaviour.active.sum(axis=1)
    bands = records[:, 2] @ np.eye(4)[[0, 0, 1, 2, 3]]
    means = 1e5 * bands / np.array([5, 5, 10, 10]) + 1e-9
    terms = [
        distributions.Beta(6, 4).log_prob(inside[0]),
        distributions.Beta(8, 2).log_prob(inside[1]),
        distributions.Binomial(study.tested, prevalence).log_prob(study.positive),
        distributions.NegativeBinomial2(means, means / 199).log_prob(
            (1e5 * study.diagnoses).round()
        ),
    ]
    return jnp.where((point == inside).all(), -sum(term.sum() for term in terms), jnp.inf)


@pytest.mark.thorough
def test_importance_sampling_agrees_with_an_ensemble_of_markov_chains(experiment):
    generator = np.random.default_rng(0)
    starts = generator.normal([0.8, 0.8, 0.1, 0.1, 5, 0, 0.7], 0.02, (CHAINS, 7))
    kernel = AIES(potential_fn=lambda point: negative_log_posterior(experiment, point))
    chains = MCMC(
        kernel,
        num_warmup=WARM_UP,
        num_samples=STEPS,
        num_chains=CHAINS,
        chain_method="vectorized",
        progress_bar=False,
    )
    chains.run(jax.random.PRNGKey(0), init_params=jnp.asarray(starts))
    draws = np.asarray(chains.get_samples(group_by_chain=True))
    assert sampling.r_hat(draws).max() < 1.1

    # About 1% of the posterior is a long shelf of small η₂, which the chains seldom reach and
    # which sways a standard deviation. So compare quantiles; the next test checks the shelf.
    theirs, levels = draws.reshape(-1, 7).T, [0.1, 0.25, 0.5, 0.75, 0.9]
    ours = np.array(fit(experiment, 4, generator, 4000).resample(20_000, generator))
    ours[5] = np.log10(ours[5])
    gaps = np.quantile(ours, levels, axis=1) - np.quantile(theirs, levels, axis=1)
    np.testing.assert_allclose(gaps / theirs.std(axis=1), 0, atol=0.25)


@pytest.mark.thorough
def test_the_shelf_of_small_decay_has_the_height_that_model_3_implies(experiment):
    """Model 3 is model 4 at log η₂ = −2, so their Bayes factor gives the density there."""
    generator = np.random.default_rng(0)
    three, four = fit(experiment, 3, generator, 2000), fit(experiment, 4, generator, 20_000)
    density = np.exp(three.log_evidence - four.log_evidence) / (HIGH[5] - LOW[5])
    decay = np.log10(four.resample(200_000, generator).targeting_decay)
    assert 0.5 < np.mean(decay < -1.5) / (0.5 * density) < 2
