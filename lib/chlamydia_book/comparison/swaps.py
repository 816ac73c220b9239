"""From one method to the other, an assumption at a time."""

from collections.abc import Iterable, Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.comparison.counts import ACTIVE
from chlamydia_book.comparison.hybrid import Assumptions, infected_per_head
from chlamydia_book.smid2018.observations import SURVEYS

BEFORE, AFTER = SURVEYS.values()
MEASURES = ["level", "trend"]  # prevalence in the later year, and its ratio to the earlier

# The fields of Assumptions that each swap changes.
SWAPS = {
    "Share with symptoms": ("symptomatic",),
    "Clearance": ("clearance",),
    "Ageing out": ("ageing",),
    "Test accuracy": ("sensitivity", "false_positive"),
    "Who is tested": ("testable",),
    "Yearly steps": ("yearly", "care_seeking"),
    "Carry-over": ("carry_over",),
}

Outcomes = Mapping[frozenset[str], Array]  # MEASURES, for each set of swaps


def swapped(start: Assumptions, end: Assumptions, swaps: Iterable[str]) -> Assumptions:
    """`start`, with the named assumptions taken from `end`."""
    return start._replace(**{f: getattr(end, f) for swap in swaps for f in SWAPS[swap]})


def prevalence(counts: pd.DataFrame, sex: str, given: Assumptions) -> pd.Series:
    """The hybrid's estimate per sexually active person, by year."""
    rows = counts[counts["sex"] == sex].set_index("year")
    tests, diagnoses = (rows[name] / rows["population"] for name in ("tests", "diagnoses"))
    return pd.Series(infected_per_head(tests, diagnoses, given), rows.index) / ACTIVE[sex]


def every_mixture(
    counts: pd.DataFrame, sex: str, start: Assumptions, end: Assumptions
) -> Outcomes:
    """The level and the trend under every subset of the swaps."""
    rows = counts[(counts["sex"] == sex) & counts["year"].between(BEFORE, AFTER)]
    rates = rows[["tests", "diagnoses"]].div(rows["population"], axis=0).to_numpy()
    outcomes = {}
    for size in range(len(SWAPS) + 1):
        for swaps in combinations(SWAPS, size):
            given = swapped(start, end, swaps)
            # Without carry-over, the years between do not matter.
            needed = rates if given.carry_over else rates[[0, -1]]
            path = infected_per_head(needed[:, 0], needed[:, 1], given) / ACTIVE[sex]
            outcomes[frozenset(swaps)] = np.array([path[-1], path[-1] / path[0]])
    return outcomes


def walk(outcomes: Outcomes) -> pd.DataFrame:
    """The level and the trend with no swap, and as each in turn is added to those before."""
    names = list(SWAPS)
    steps = [outcomes[frozenset(names[:made])] for made in range(len(names) + 1)]
    return pd.DataFrame(steps, ["None", *names], MEASURES)


def effects(outcomes: Outcomes) -> pd.DataFrame:
    """The factor by which each swap multiplies each measure, made `alone` and in company.

    `least`, `most` and the geometric mean, `typical`, are over all sets of the other swaps.
    """
    rows = {}
    for swap in SWAPS:
        factors = pd.DataFrame(
            [outcomes[o | {swap}] / outcomes[o] for o in outcomes if swap not in o],
            columns=MEASURES,
        )
        alone = outcomes[frozenset({swap})] / outcomes[frozenset()]
        for (measure, column), first in zip(factors.items(), alone, strict=True):
            typical = np.exp(np.log(column).mean())
            rows[measure, swap] = first, column.min(), column.max(), typical
    index = pd.MultiIndex.from_tuples(rows, names=["measure", "swap"])
    return pd.DataFrame(rows.values(), index, ["alone", "least", "most", "typical"])


def ranked(by_sex: Mapping[str, pd.DataFrame], measure: str) -> list[str]:
    """The swaps, from the largest typical effect up or down, over both sexes, to the least."""
    sizes = sum(np.log(each["typical"].xs(measure)).abs() for each in by_sex.values())
    return list(pd.Series(sizes).sort_values(ascending=False).index)
