"""Our value for each number that the paper prints or draws."""

from collections.abc import Iterator

import pandas as pd

from chlamydia_book.lewis2020.posterior import SHARED, Fits
from chlamydia_book.scorecard import INPUT, REPEAT, RESULT, Claim

# Tolerances: shares of the authors' median, and of the width of their 95% interval.
PRINTED_MEDIAN = 0.04
DRAWN_MEDIAN = 0.10
LIMIT = 0.15

_LIMITS = {"low": "lower limit", "high": "upper limit"}
_TUNED = (
    "The counts behind this fit were tuned to the authors' means of $p$, $n_A$ and $n_U$."
)
_AFTERWARDS = "The counts are our reconstruction. The tolerance was set after a first fit."
_LEFT_OUT = "This run leaves out the model with partner notification."


def claims(screening_rates: pd.DataFrame, drawn: pd.DataFrame, fits: Fits) -> list[Claim]:
    """The rows of the scorecard that can be computed. `drawn` is read from the eFigures."""
    compared = gaps(drawn, fits)
    return [
        *_printed(
            beside(screening_rates.assign(analysis="main", quantity="screening_rate"), fits)
        ),
        *_drawn(compared),
        *_notification_ratios(compared),
    ]


def beside(theirs: pd.DataFrame, fits: Fits) -> pd.DataFrame:
    """The authors' quantiles with `our_low`, `our_median` and `our_high`; NaN if not fitted."""
    summaries = {
        (analysis, sex): posterior.summary
        for analysis, by_sex in fits.items()
        for sex, posterior in by_sex.items()
    }
    ours = pd.concat(summaries, names=["analysis", "sex"]).add_prefix("our_")
    return theirs.merge(ours.reset_index(), "left", list(ours.index.names))


def gaps(theirs: pd.DataFrame, fits: Fits) -> pd.DataFrame:
    """`beside`, with the `median_gap` and the larger `limit_gap`, measured as tolerances are."""
    rows = beside(theirs, fits)
    limits = pd.concat([(rows[f"our_{end}"] - rows[end]).abs() for end in _LIMITS], axis=1)
    return rows.assign(
        median_gap=(rows["our_median"] / rows["median"] - 1).abs(),
        limit_gap=limits.max(axis=1) / (rows["high"] - rows["low"]),
    )


def _printed(rows: pd.DataFrame) -> Iterator[Claim]:
    for row in rows.to_dict("records"):
        name = f"Screening rate, {row['sex']}, group {row['group']}"
        yield Claim(
            f"{name} (per year)",
            "Abstract",
            row["median"],
            row["our_median"],
            PRINTED_MEDIAN * row["median"],
            _AFTERWARDS,
        )
        for end, words in _LIMITS.items():
            tolerance = LIMIT * (row["high"] - row["low"])
            ours = row[f"our_{end}"]
            yield Claim(
                f"{name}: {words}",
                "Abstract",
                row[end],
                ours,
                tolerance,
                _AFTERWARDS,
                kind=REPEAT,
            )


def _drawn(compared: pd.DataFrame) -> Iterator[Claim]:
    measures = {
        "median_gap": ("medians (%)", DRAWN_MEDIAN, RESULT),
        "limit_gap": ("limits (% of width)", LIMIT, REPEAT),
    }
    for figure, rows in compared.groupby("figure"):
        tuned = bool(rows["analysis"].str.startswith("notification").any())
        for column, (words, tolerance, kind) in measures.items():
            yield Claim(
                f"{figure}: largest gap in {words}",
                f"The authors' {len(rows)} histograms for {rows['sex'].iloc[0]}",
                published=0,
                reproduced=100 * rows[column].max(),
                tolerance=100 * tolerance,
                fitted=tuned,
                note=_TUNED if tuned else _AFTERWARDS,
                missing=_LEFT_OUT if rows[column].isna().any() else "",
                kind=INPUT if tuned else kind,
            )


def _notification_ratios(compared: pd.DataFrame) -> Iterator[Claim]:
    shared = compared[
        (compared["analysis"] == "notification") & (compared["group"] == SHARED)
    ]
    for sex, rows in shared.groupby("sex"):
        medians = rows.set_index("quantity")[["median", "our_median"]]
        theirs, ours = (
            medians.loc["notification_infected"] / medians.loc["notification_uninfected"]
        )
        yield Claim(
            f"Notification rate, infected over uninfected {sex}",
            "Supplement, section 4.3 (about tenfold)",
            published=10,
            reproduced=ours,
            tolerance=5,
            fitted=True,
            note=_TUNED,
            explanation=f"The medians of the authors' own histograms give {theirs:.0f}.",
            missing=_LEFT_OUT if pd.isna(ours) else "",
            kind=INPUT,
        )
