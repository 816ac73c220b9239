"""The compiled log-likelihood, against a NumPy right-hand side under `solve_ivp`."""

import numpy as np
from timing import Measurement, best_time

from chlamydia_book.datasets.smid2018 import load
from chlamydia_book.smid2018.fitting import fit
from chlamydia_book.smid2018.model import Parameters
from chlamydia_book.smid2018.simulation import Experiment
from smid2018 import baselines

ACCURACY = 1e-3  # in the log-likelihood


def measure():
    experiment, generator = Experiment(load("example")), np.random.default_rng(0)
    draws = fit(experiment, 4, generator, 300).resample(1024, generator)
    checked = [Parameters(*values) for values in np.transpose(draws)[::256]]

    def plain(tolerance):
        return np.array(
            [baselines.log_likelihood(experiment, p, tolerance) for p in checked]
        )

    # The baseline gets the loosest tolerance that is accurate enough.
    exact = plain(1e-9)
    loosest = next(
        tolerance
        for tolerance in 10.0 ** -np.arange(2, 9)
        if np.abs(plain(tolerance) - exact).max() < ACCURACY
    )
    slow = best_time(lambda: plain(loosest))[0] / len(checked)

    batch, together = best_time(lambda: experiment.log_likelihood(draws, fast=True), 5)
    singly, alone = best_time(
        lambda: [experiment.log_likelihood(p, fast=True) for p in checked], 20
    )
    np.testing.assert_allclose([together[::256], alone], [exact] * 2, rtol=0, atol=ACCURACY)
    seconds = {"in a batch": batch / len(together), "alone": singly / len(checked)}
    return [
        Measurement(
            f"a log-likelihood {how}, against solve_ivp to {ACCURACY:g}",
            slow / fast,
            "times as fast",
            at_least=50,
            detail=f"{1000 * fast:.2f} ms against {1000 * slow:.0f} ms",
        )
        for how, fast in seconds.items()
    ]
