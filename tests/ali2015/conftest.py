import pytest

from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.priors import Priors
from chlamydia_book.ali2015.study import Study
from chlamydia_book.datasets.ali2015 import authors_table, example_table
from chlamydia_book.datasets.bundled import bundled_table


@pytest.fixture(scope="session")
def example():
    return Study(Counts.from_table(example_table(2013)), Priors())


@pytest.fixture(scope="session")
def australia():
    return Study(Counts.from_table(authors_table(2013)), Priors())


@pytest.fixture(scope="session")
def printed():
    names = ("published", "table1", "table_s1", "accept")
    return {name: bundled_table(f"ali2015/{name}") for name in names}
