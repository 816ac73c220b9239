import os
import subprocess
import sys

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


@pytest.mark.slow
def test_a_chain_begins_with_the_true_energy_of_its_start():
    from chlamydia_book import sampling

    def log_density(position, spread):
        return -0.5 * ((position / spread) ** 2).sum()

    # Untuned steps are far too long here, so a chain that knows where it is refuses them all.
    starts = np.full((2, 3), 1e-6)
    chains = sampling.nuts(log_density, 1e-6, starts, seed=1, warmup=0, draws=3)
    assert (chains.draws == 1e-6).all()
    assert chains.divergences == 6


COMPILE = """
from chlamydia_book.compiler import jax, jnp
jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
jax.monitoring.register_event_listener(lambda name: name.endswith("hits") and print("hit"))
for _ in range(2):
    print(jax.jit(lambda x: 2 * x + 1)(3.0))
    jax.clear_caches()
"""


@pytest.mark.slow
def test_compiled_code_that_a_kill_cut_short_is_written_again(tmp_path):
    def run():
        variables = os.environ | {"CHLAMYDIA_BOOK_CACHE": str(tmp_path)}
        command = [sys.executable, "-c", COMPILE]
        done = subprocess.run(command, env=variables, capture_output=True, text=True)
        assert done.stderr == ""
        return done.stdout.split()

    assert run() == ["7.0", "hit", "7.0"]
    (entry,) = (tmp_path / "compiled").iterdir()
    entry.write_bytes(entry.read_bytes()[: entry.stat().st_size // 2])
    assert run() == ["7.0", "hit", "7.0"]
