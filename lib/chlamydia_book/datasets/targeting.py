"""The data of targeting: England's counts from 2015 to 2024, and the stored worlds."""

import pandas as pd

from chlamydia_book.datasets import authors
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.datasets.counts import COUNTS, read_counts
from chlamydia_book.datasets.tables import Reading
from chlamydia_book.targeting import example

_SHEETS = Reading(sheet="Table_2_Genderidentity_age", population_sheet="Population_data")


def england(data: str = "authors") -> pd.DataFrame:
    """A row for each sex and year, at ages 15-24. The "example" also has `true_prevalence`."""
    if data == "example":
        return example.counts()
    (workbook,) = authors.register("ukhsa")
    rows = read_counts(authors.locate(workbook), _SHEETS).frame
    rows = rows[(rows["area"] == "England") & (rows["age_group"] == "15-24")]
    return rows[["year", "sex", "age_group", *COUNTS]].sort_values(
        ["sex", "year"], ignore_index=True
    )


def stisim_worlds() -> pd.DataFrame:
    """The worlds that `make worlds` stored."""
    return bundled_table("targeting/stisim")
