"""The 78 cells of the paper's Table 1, from any fit, and how far they lie from the printed."""

import itertools

import pandas as pd

from chlamydia_book.ali2015 import paper
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.intervals import interval

KEYS = ["sex", "ages", "year"]


def cells(draws: Draws, *, any_years_population: bool = False) -> pd.DataFrame:
    """Incidence in per cent, as `value`, `low` and `high`, by sex, ages and year.

    With `any_years_population`, each year's infections are divided by the population of every
    year in turn, and the results pooled. That is the effect of the authors' code.
    """
    parts = {}
    counts = draws.counts
    for sex, ages in itertools.product(
        counts.sexes, paper.groups(counts, paper.TABLE_GROUPS)
    ):
        rates = draws.incidence(sex, ages)
        if any_years_population:
            infections = draws.total("infections", sex, ages)[:, None]
            rates = (infections / draws.population(sex, ages)).reshape(len(rates), -1)
        parts[sex, str(ages)] = pd.DataFrame(
            100 * interval(rates).T, counts.years, ["value", "low", "high"]
        )
    return pd.concat(parts, names=KEYS)


def gaps(ours: pd.DataFrame, printed: pd.DataFrame) -> pd.Series:
    """Each cell's distance from the printed one, as a share of it."""
    return (ours["value"] / printed["value"] - 1).abs()


def width(table: pd.DataFrame) -> float:
    """The mean width of an interval over its median. A misprinted one is left out."""
    widths = (table["high"] - table["low"]) / table["value"]
    return float(widths[widths >= 0].mean())


def rises(table: pd.DataFrame) -> pd.Series:
    """Each column's rise from the first year to the last, in per cent."""
    columns = table["value"].groupby(["sex", "ages"], sort=False)
    return 100 * (columns.last() / columns.first() - 1)
