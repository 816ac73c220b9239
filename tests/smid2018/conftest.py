import numpy as np
import pytest

from chlamydia_book.datasets.smid2018 import load
from chlamydia_book.smid2018.fitting import fit
from chlamydia_book.smid2018.simulation import Experiment


@pytest.fixture(scope="session")
def experiment():
    return Experiment(load("example"))


@pytest.fixture(scope="session")
def england():
    return Experiment(load())


@pytest.fixture(scope="session")
def fitted(experiment):
    return fit(experiment, 4, np.random.default_rng(0), 400)
