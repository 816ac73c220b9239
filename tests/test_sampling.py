import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.mark.slow
def test_nuts_recovers_a_known_normal_and_compiles_once():
    from chlamydia_book import sampling

    traces = []

    def log_density(position, data):
        traces.append(None)
        mean, spread = data
        return -0.5 * (((position - mean) / spread) ** 2).sum()

    spread, counts = np.array([0.1, 5.0]), []
    for mean in (np.array([1.0, -2.0]), np.array([0.0, 30.0])):
        chains = sampling.nuts(
            log_density, (mean, spread), np.zeros((2, 2)), seed=1, warmup=300, draws=2000
        )
        counts.append(len(traces))
        # About five standard errors, at an effective size of 2,000.
        assert_allclose((chains.pooled.mean(axis=0) - mean) / spread, 0, atol=0.11)
        assert_allclose(chains.pooled.std(axis=0), spread, rtol=0.1)
        assert chains.divergences == 0
        assert sampling.r_hat(chains.draws).max() < 1.01
        assert sampling.effective_size(chains.draws).min() > 1500
    assert counts[0] == counts[1]
