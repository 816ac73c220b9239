"""Tables of weighted counts: one row for each group, and one column for each of OUTCOMES."""

import numpy as np
import pandas as pd

from chlamydia_book.lewis2020.model import OUTCOMES, POSITIVE, Rates, outcome_probabilities

EVERYONE = "all"  # the name of the one group of an unstratified table

# The main model's outcomes, as the page names them.
HEADINGS = {
    "not_tested": "Not tested",
    "symptomatic_diagnosed": "Symptoms, positive",
    "other_positive": "Other test, positive",
    "other_negative": "Other test, negative",
}


def pooled(counts: pd.DataFrame) -> pd.DataFrame:
    """One sex's groups added together."""
    return counts.sum().to_frame(EVERYONE).T.rename_axis("group")


def without_notification(counts: pd.DataFrame) -> pd.DataFrame:
    """The table as the main model sees it, with notified tests among the other tests."""
    return counts.assign(
        other_positive=counts["other_positive"] + counts["notified_positive"],
        other_negative=counts["other_negative"] + counts["notified_negative"],
        notified_positive=0.0,
        notified_negative=0.0,
    )


def tested(counts: pd.DataFrame) -> pd.Series:
    """The weight of those who were tested."""
    return counts.drop(columns="not_tested").sum(axis=1)


def positive(counts: pd.DataFrame) -> pd.Series:
    """The weight of those who tested positive."""
    return counts[list(POSITIVE)].sum(axis=1)


def simulate(
    truth: Rates, sizes: pd.Series, generator: np.random.Generator
) -> pd.DataFrame:
    """A survey of `sizes` people in each group. `truth` has one f and one s for each."""
    chances = np.column_stack(list(outcome_probabilities(truth).values()))
    drawn = generator.multinomial(sizes.round().astype(int), chances)
    return pd.DataFrame(drawn, index=sizes.index, columns=OUTCOMES, dtype=float)


def reconstruct(groups: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """Counts, indexed by sex and group, from published shares.

    `groups` gives each group's `share` of its sex, the share `tested` and their `positivity`.
    `totals` gives each sex's `weight`, the share of positives who were `symptomatic`, and the
    weights `notified_positive` and `notified_negative`.
    """
    rows = groups.merge(totals, on="sex").set_index(["sex", "group"])
    size = rows["weight"] * rows["share"]
    tests = size * rows["tested"]
    positives = tests * rows["positivity"]
    symptomatic = positives * rows["symptomatic"]
    # Assumed: notified positives are spread as all positives are, and negatives as people are.
    notified_positive = (
        rows["notified_positive"] * positives / positives.groupby("sex").transform("sum")
    )
    notified_negative = rows["notified_negative"] * rows["share"]
    columns = [
        size - tests,
        symptomatic,
        positives - symptomatic - notified_positive,
        tests - positives - notified_negative,
        notified_positive,
        notified_negative,
    ]
    return pd.concat(columns, axis=1, keys=OUTCOMES)
