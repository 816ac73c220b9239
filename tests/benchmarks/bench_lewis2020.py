"""The chapter's eight fits, against the same model run the usual NumPyro way."""

import numpy as np
from timing import Measurement, best_time

from chlamydia_book.compiler import jax
from chlamydia_book.datasets.lewis2020 import reconstructed
from chlamydia_book.lewis2020.counts import pooled
from chlamydia_book.lewis2020.fit import fit
from chlamydia_book.lewis2020.numpyro_model import survey_model
from chlamydia_book.lewis2020.posterior import NOTIFICATION
from chlamydia_book.lewis2020.priors import PUBLISHED

# isort: split
import numpyro
from numpyro.infer import MCMC, NUTS, init_to_value


def plain_fit(table, priors, notification):
    # The main model holds these at zero, so NumPyro need not sample them.
    unused = {} if notification else dict.fromkeys(NOTIFICATION, 0.1)
    model = numpyro.handlers.condition(survey_model, unused)
    start = init_to_value(values={"notification_infected": 0.1})
    sampler = NUTS(model, init_strategy=start)
    chain = MCMC(sampler, num_warmup=1000, num_samples=9000, progress_bar=False)
    chain.run(jax.random.PRNGKey(1), table.to_numpy(), priors, notification)
    return {name: np.asarray(draws) for name, draws in chain.get_samples().items()}


def measure():
    survey = reconstructed()
    cases = [
        (rows, PUBLISHED[sex], notification)
        for table, notification in [
            (survey.counts, False),
            (survey.notification_counts, True),
        ]
        for sex in survey.sexes
        for rows in (table.loc[sex], pooled(table.loc[sex]))
    ]
    # Compiling is most of the cost, so neither side may find its code on disk.
    jax.config.update("jax_enable_compilation_cache", False)
    try:
        fast, ours = best_time(lambda: [fit(t, p, notification=n) for t, p, n in cases], 1)
        slow, theirs = best_time(lambda: [plain_fit(*case) for case in cases], 1)
    finally:
        jax.config.update("jax_enable_compilation_cache", True)
    for posterior, plain in zip(ours, theirs, strict=True):
        for name, draws in plain.items():
            gap = getattr(posterior.medians(), name) - np.median(draws, axis=0)
            # The Monte Carlo error of this gap is about 0.02 standard deviations.
            assert np.all(np.abs(gap) < 0.1 * draws.std(axis=0)), name
    detail = f"{fast:.0f} s against {slow:.0f} s"
    what = "eight fits with one compiled sampler, against one for each"
    return [Measurement(what, slow / fast, "times faster", at_least=2, detail=detail)]
