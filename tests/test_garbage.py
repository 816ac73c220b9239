import gc

import pandas as pd
import pytest

from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.errors import InputError


def test_reading_a_table_leaves_the_collector_as_the_user_set_it():
    usual = gc.get_threshold()
    gc.set_threshold(1234)
    try:
        with pytest.raises(InputError):
            read_counts(pd.DataFrame({"year": [2020]}))
        assert gc.get_threshold()[0] == 1234
    finally:
        gc.set_threshold(*usual)
