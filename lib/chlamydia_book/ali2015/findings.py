"""What a fit shows, in sentences whose every direction and size is computed."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from chlamydia_book.ali2015 import paper
from chlamydia_book.ali2015.counts import KINDS, Counts
from chlamydia_book.ali2015.draws import ALL_AGES, Draws
from chlamydia_book.ali2015.tables import people, with_interval
from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval

LARGEST_MISS = 0.1  # of a year's total; twice the mean error that the paper reports
PRINTED_TOTAL = "{:,} ({:,} to {:,})".format(*paper.TOTALS[:, -1])
_NOUNS = {"diagnoses": "notifications", "tests": "tests"}


def counted(counts: Counts, kind: str = "diagnoses") -> Array:
    """Each year's count over all ages and sexes; NaN unless every part of it is known."""
    return counts.total(kind, ALL_AGES).sum(axis=1)


def per_notification(draws: Draws) -> tuple[Array, str]:
    """The last year's infections per notification, and which notifications those are."""
    infections, seen = draws.total("infections")[-1], counted(draws.counts)[-1]
    if seen > 0:
        return infections / seen, "notification"
    return infections / draws.total("notifications")[
        -1
    ], "notification that the model expects"


def factor(value: float) -> str:
    """A ratio, to one decimal place, or to two significant digits if it is below 1."""
    return (
        f"{value:,.1f}"
        if value >= 0.995
        else np.format_float_positional(value, 2, fractional=False)
    )


def trend(draws: Draws) -> str:
    """How infections changed, beside the counted notifications. Empty for a single year."""
    years, infections = draws.counts.years, draws.total("infections")
    if len(years) == 1:
        return ""
    growth, seen = infections[-1] / infections[0], counted(draws.counts)
    _, low, high = interval(growth)
    verb = "rose" if low > 1 else "fell" if high < 1 else "did not clearly rise or fall"
    text = (
        f"From {years[0]} to {years[-1]} infections {verb}: they ended at "
        f"**{with_interval(growth, factor)}** times their first level."
    )
    if seen[0] > 0 and seen[-1] >= 0:
        text += (
            f" Counted notifications ended at {factor(seen[-1] / seen[0])} times theirs."
        )
    return text


def course(years: Sequence[int], values: Array, what: str) -> str:
    """Where a yearly number of people starts and ends, over the years in which it is known."""
    (known,) = np.nonzero(np.isfinite(values))
    if len(known) == 0:
        return f"No year has a full count of {what}."
    ends = [f"{people(values[n])} in {years[n]}" for n in (known[0], known[-1])]
    if len(known) == 1:
        return f"{what.capitalize()} number {ends[0]}."
    return f"{what.capitalize()} go from {ends[0]} to {ends[1]}."


def highest(draws: Draws, measure: str, wanted: tuple[paper.Band, ...]) -> str:
    """Which group has the highest "incidence" or "prevalence" in the last year."""
    counts = draws.counts
    medians = {
        f"{sex} aged {group}": float(np.median(getattr(draws, measure)(sex, group)[-1]))
        for sex in counts.sexes
        for group in paper.groups(counts, wanted)
    }
    top = max(medians, key=lambda group: medians[group])
    place = "is highest in" if len(medians) > 1 else "is shown for"
    return f"In {counts.years[-1]} {measure} {place} {top}, at {medians[top]:.1%}."


def side(value: float, low: float, high: float) -> str:
    """Where a value lies in relation to an interval."""
    return "below" if value < low else "above" if value > high else "inside"


def poor_fit(draws: Draws) -> list[str]:
    """A warning if the model's total for some year is far from the counted one; else none.

    A wide model error excuses such a miss in the likelihood, but not to a reader.
    """
    known = np.isfinite(draws.counts.observed)
    seen = np.nansum(draws.counts.observed, axis=(2, 3))
    fitted = np.median((draws.fitted * known[..., None]).sum(axis=(2, 3)), axis=-1)
    # A small count may miss by four standard deviations of chance before it is remarked on.
    allowed = np.maximum(LARGEST_MISS * seen, 4 * np.sqrt(np.maximum(seen, fitted) + 1))
    misses = np.abs(fitted - seen) / allowed
    kind, year = np.unravel_index(misses.argmax(), misses.shape)
    if misses[kind, year] <= 1:
        return []
    return [
        f"The fit is poor: for {draws.counts.years[year]} the model gives "
        f"{people(float(fitted[kind, year]))} {_NOUNS[KINDS[kind]]}, where "
        f"{seen[kind, year]:,.0f} were counted. The estimates follow the model's counts. "
        "Try a smaller model error or wider priors, and look for a break in the series."
    ]


def stopped_short(sampler: str, rounds: pd.DataFrame, tolerance: float) -> list[str]:
    """A warning if an ABC sampler gave up before it reached its tolerance; else none."""
    reached = rounds["tolerance"].iloc[-1]
    if reached <= tolerance:
        return []
    return [
        f"{sampler} stopped at a mean error of {reached:.2%}, short of {tolerance:.1%}. Its "
        "results are rougher than intended. Those of NUTS are not affected."
    ]


def carry_over(table: pd.DataFrame) -> str:
    """How the formula compares with the full model in `tables.carry_over`, if it has an answer."""
    ratios = (table["Formula"] / table["Full model"]).dropna()
    if ratios.empty:
        return ""
    span = " to ".join(dict.fromkeys(map(factor, (ratios.min(), ratios.max()))))
    return (
        f"Our formula, with no carry-over, gives {span} times the full model's incidence."
    )


def rises(table: pd.DataFrame) -> str:
    """How NUTS compares with the paper in `tables.rises`."""
    gaps = table["NUTS"] - table["Printed"]
    worst = table.iloc[gaps.abs().argmax()]
    return (
        f"NUTS is below the printed rise in {(gaps < 0).sum()} of the {len(gaps)} groups. The "
        f"widest gap is in {worst['Group'].lower()}: {worst['NUTS']:+.0f}% against "
        f"{worst['Printed']:+.0f}%."
    ).replace(": -", ": −")


def spreads(ratios: pd.DataFrame) -> str:
    """How much of the priors' spread each fit keeps. `ratios` is from `tables.spreads`."""
    free = ratios.dropna(axis=1)
    if free.empty:
        return "Every constant is held fixed."
    kept = [f"{name}, {row.min():.0%} to {row.max():.0%}" for name, row in free.iterrows()]
    return f"The posteriors keep these shares of their priors' spread: {'; '.join(kept)}."


def widths(limits: Mapping[str, Array]) -> str:
    """Which method has the narrowest interval for the last year, and which the widest."""
    spans = pd.Series({name: np.ptp(values[:, -1]) for name, values in limits.items()})
    return (
        f"The narrowest interval ({spans.idxmin()}) spans {people(spans.min())} infections, and "
        f"the widest ({spans.idxmax()}) spans {people(spans.max())}."
    )


def shifts(table: pd.DataFrame) -> str:
    """What `tables.shifts` shows, and whether reweighting and refitting agree."""
    names = table["Prior"].str.split(", ").str[-1]
    opposed = names[table["Reweighted"] * table["Refitted"] < 0]
    largest = table["Refitted"].abs().idxmax()
    agreement = (
        f"**disagree even in sign for {len(opposed)} of the {len(table)}** ({', '.join(opposed)})"
        if len(opposed)
        else f"agree in sign for all {len(table)} in this run"
    )
    gap = (table["Reweighted"] - table["Refitted"]).abs().max()
    return (
        "Fitting again, no shift moves young people's prevalence by more than "
        f"{abs(table['Refitted'][largest]):.1%} of itself (that of {names[largest]}). "
        f"Reweighting and refitting {agreement}, and differ by up to {100 * gap:.1f} "
        "percentage points."
    )
