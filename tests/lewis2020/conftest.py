import numpy as np
import pandas as pd
import pytest

from chlamydia_book.datasets.lewis2020 import reconstructed
from chlamydia_book.lewis2020.counts import pooled
from chlamydia_book.lewis2020.model import Rates
from chlamydia_book.lewis2020.posterior import Posterior
from chlamydia_book.lewis2020.priors import PUBLISHED
from support import reference


@pytest.fixture(scope="session")
def survey():
    return reconstructed()


@pytest.fixture(scope="session")
def fit_all(survey):
    """The chapter's eight fits, for a seed."""
    from chlamydia_book.lewis2020.fit import fit

    analyses = {
        "main": (survey.counts, pd.DataFrame, False),
        "unstratified": (survey.counts, pooled, False),
        "notification": (survey.notification_counts, pd.DataFrame, True),
        "notification_unstratified": (survey.notification_counts, pooled, True),
    }
    return lambda seed: {
        name: {
            sex: fit(
                arrange(table.loc[sex]), PUBLISHED[sex], notification=notified, seed=seed
            )
            for sex in survey.sexes
        }
        for name, (table, arrange, notified) in analyses.items()
    }


@pytest.fixture
def records():
    return reference("lewis2020/synthetic_records", keep_default_na=False)


@pytest.fixture
def invented_posterior():
    """Draws scattered about known medians, made without a sampler."""
    generator = np.random.default_rng(0)
    centres = [[0.03, 0.9], [0.3, 0.6], [0.4], [0.5], [14], [0.005], [0.1]]
    rates = Rates(*(c * generator.lognormal(0, 0.1, (2000, len(c))) for c in centres))
    return Posterior(("town", "$city$"), rates, True, 1.0, 2000, 0)
