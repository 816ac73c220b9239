"""Rules for the whole test run: no downloads, honest skips, and none of them in CI."""

import os

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

from chlamydia_book.datasets import authors
from chlamydia_book.settings import settings_class

matplotlib.use("agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None
)
settings.load_profile("seeded")

# With the variable set nothing is downloaded; files already in the cache are still found.
os.environ[authors.VARIABLE] = str(authors.data_folder())
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    for item in items:
        needed = [name for mark in item.iter_markers("authors_files") for name in mark.args]
        if item.path.parent.name == "chapters":
            needed = settings_class(item.path.stem).collections
        try:
            for collection in needed:
                authors.folder(collection)
        except authors.DataUnavailable:
            reason = f"needs the authors' files ({collection}): run `chlamydia-book data`"
            item.add_marker(pytest.mark.skip(reason=reason))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = (
            "failed",
            f"Nothing may skip in CI: {report.longrepr}",
        )
    return report


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")
