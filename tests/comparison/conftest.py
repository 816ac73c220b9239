import pytest

from chlamydia_book.comparison import counts
from chlamydia_book.datasets import england


@pytest.fixture(
    scope="session",
    params=["example", pytest.param("authors", marks=pytest.mark.authors_files("england"))],
)
def observed(request):
    return counts.pooled(england.national(request.param), "middle")
