"""What the gains of `scenarios.evidence` say about immunity and targeting, in words."""

import pandas as pd

IDEAS = {"immunity": "immunity", "targeting": "falling targeting"}
# In points of DIC, or of twice the log of a Bayes factor: odds of about 4.5 and 150 to 1.
MODERATE, STRONG = 3, 10


def grade(points: float) -> str:
    """A word for a gain."""
    if points < -MODERATE:
        return "adverse"
    return "strong" if points > STRONG else "moderate" if points > MODERATE else "weak"


def points(gains: pd.DataFrame, idea: str) -> pd.DataFrame:
    """An idea's gain in each row, by both measures and on one scale."""
    return pd.DataFrame({"DIC": gains[idea], "Bayes factor": 2 * gains[f"{idea}_log_odds"]})


def strength(gains: pd.DataFrame, idea: str) -> str:
    """The range of an idea's grades over the rows, by both measures."""
    by_dic, by_odds = (
        " to ".join(dict.fromkeys([grade(column.min()), grade(column.max())]))
        for _, column in points(gains, idea).items()
    )
    if by_dic == by_odds:
        return f"{by_dic} by both DIC and Bayes factor"
    return f"{by_dic} by DIC, and {by_odds} by Bayes factor"


def is_supported(gains: pd.DataFrame, idea: str) -> bool:
    """Whether in every row one measure is at least moderate, and the other is not adverse."""
    both = points(gains, idea)
    return bool((both.max(axis=1) > MODERATE).all() and (both >= -MODERATE).all(axis=None))


def headline(gains: pd.DataFrame) -> str:
    """Which ideas have support in every row, and which has more."""
    supported = [words for idea, words in IDEAS.items() if is_supported(gains, idea)]
    support = [
        "Neither idea has support under every choice that we tried.",
        f"Only {''.join(supported)} has support under every choice that we tried.",
        "Both ideas have support under every choice that we tried.",
    ][len(supported)]
    lead = points(gains, "immunity") - points(gains, "targeting")
    ahead = [(sign * lead > MODERATE).all(axis=1) for sign in (1, -1)]
    if all(rows.any() for rows in ahead):
        return f"{support} Which has more depends on the choice."
    for rows, words in zip(ahead, IDEAS.values(), strict=True):
        if rows.all():
            return f"{support} The evidence for {words} is always the greater."
    return f"{support} Neither is always clearly ahead."
