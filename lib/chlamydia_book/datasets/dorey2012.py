"""The inputs of dorey2012, all of which ship with the book."""

from collections.abc import Sequence

import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.dorey2012.fitting import Survey
from chlamydia_book.dorey2012.population import (
    ACTIVITIES,
    BANDS,
    SEXES,
    SURVEYED,
    Population,
)

BY_BAND = {"sex": SEXES, "age_band": BANDS}


def partner_rates(version: str) -> Array:
    """New partners a year by group, in one of the versions in partner_rates.csv."""
    rates = bundled_table("dorey2012/partner_rates").set_index("rates").loc[version]
    return _array(rates, "new_partners_per_year", **BY_BAND, activity=ACTIVITIES)


def population(version: str = "range_mean") -> Population:
    """The population, with that version of the partner rates."""
    mixing = bundled_table("dorey2012/age_mixing")
    mortality = bundled_table("dorey2012/mortality")
    return Population(
        partner_rates(version) / 12,
        _array(mixing, "probability", **BY_BAND, partner_age_band=BANDS),
        _array(mortality, "deaths_per_person_year", **BY_BAND)[..., None] / 12,
    )


def survey() -> Survey:
    """The 30 points of Natsal-2 to which the model is fitted."""
    counts = bundled_table("dorey2012/survey")
    axes = {"sex": SEXES, "age_band": BANDS[SURVEYED], "activity": ACTIVITIES}
    return Survey(
        _array(counts, "weighted_positives", **axes),
        _array(counts, "weighted_tested", **axes),
    )


def _array(table: pd.DataFrame, column: str, **axes: Sequence[str]) -> Array:
    """A column of a long table, with one axis for each key, in the order of its labels."""
    cells = pd.MultiIndex.from_product(list(axes.values()))
    values = table.set_index(list(axes))[column].loc[cells].to_numpy(float)
    return values.reshape([len(labels) for labels in axes.values()])
