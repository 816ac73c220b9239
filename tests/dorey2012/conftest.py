import pytest

from chlamydia_book.datasets import dorey2012 as sources
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.dorey2012.fitting import fit
from chlamydia_book.dorey2012.model import Inputs
from chlamydia_book.dorey2012.surveillance import projections


@pytest.fixture(scope="session")
def survey():
    return sources.survey()


@pytest.fixture(scope="session")
def testing():
    return bundled_table("dorey2012/testing")


@pytest.fixture(scope="session")
def diagnoses(testing):
    return projections(testing)


@pytest.fixture(scope="session")
def best(survey):
    return fit(Inputs(sources.population()), survey)
