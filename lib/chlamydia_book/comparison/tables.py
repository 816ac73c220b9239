"""The chapter's tables, and the phrases that its prose repeats."""

from collections.abc import Iterator, Mapping

import pandas as pd

from chlamydia_book.comparison.figures import LABELS
from chlamydia_book.comparison.methods import Result
from chlamydia_book.comparison.swaps import AFTER, BEFORE, SWAPS
from chlamydia_book.style import SEXES

CLOSE = 1.1  # an estimate within this factor of the truth is called about right


def movement(change: float) -> str:
    """A relative change in words, such as "a fall of 18%"."""
    if abs(change) < 0.005:
        return "no change"
    return f"a {'rise' if change > 0 else 'fall'} of {abs(change):.0%}"


def direction(ratios: pd.Series) -> str:
    """Estimates over the truth in words, such as "too low (0.45 to 0.66 times the truth)"."""
    least, most = ratios.min(), ratios.max()
    ends = " to ".join(dict.fromkeys(f"{end:.2f}" for end in (least, most)))
    if least >= 1 / CLOSE and most <= CLOSE:
        word = "about right"
    elif least < 1 < most:
        word = "on either side"
    else:
        word = "too low" if most <= 1 else "too high"
    return f"{word} ({ends} times the truth)"


def doubts(estimates: pd.DataFrame, of: str) -> Iterator[str]:
    """What `estimate` warned of, in plain text, with one example for each method."""
    for method, rows in estimates.groupby("method"):
        if len(warned := rows.loc[rows["warning"] != "", "warning"]):
            yield (
                f"On {of}, the {method} method warns of {len(warned)} of its {len(rows)} "
                f"estimates. The first warning is: {warned.iloc[0]}"
            )


def warnings(estimates: pd.DataFrame) -> str:
    """Markdown that passes on what `estimate` warned of, with one example for each method."""
    warned = estimates[estimates["warning"] != ""]
    return "\n\n".join(
        f"> The {method} method warns of {len(rows)} of these estimates. The first warning "
        f"is: {rows['warning'].iloc[0]}"
        for method, rows in warned.groupby("method")
    )


def changes(by_source: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each source's two levels and its change, for men and then for women."""
    rows = []
    for sex in SEXES:
        for source, table in by_source.items():
            before, after, *change = table.loc[sex]
            interval = "{} ({} to {})".format(*map(_signed, change))
            rows.append(
                [sex.title(), LABELS[source], f"{before:.1%}", f"{after:.1%}", interval]
            )
    return pd.DataFrame(rows, columns=["Sex", "Source", BEFORE, AFTER, "Change"])


def assumptions(
    steady_state: Mapping[str, Result], pathway: Mapping[str, Result]
) -> pd.DataFrame:
    """Each swap's two ends, in words. Where the sexes differ, men come first."""
    ends = {"Steady state": _described(steady_state), "Pathway": _described(pathway)}
    return pd.DataFrame({"Assumption": list(SWAPS), **ends})


def scores(bias: pd.DataFrame, area: str) -> pd.DataFrame:
    """How each method does in one world of the cross-test."""
    found = bias.xs(area, level="area").sort_index(
        level=["sex", "method"], ascending=[1, 0]
    )
    rows = [
        [
            sex.title(),
            LABELS[method],
            f"{row['level']:.2f}",
            _signed(row["true_change"]),
            _signed(row["change"]),
            f"{row['covered']:.0%}",
        ]
        for (method, sex), row in found.iterrows()
    ]
    headings = ["Bias in level", "True change", "Estimated change", "Years covered"]
    return pd.DataFrame(rows, columns=["Sex", "Method", *headings])


def _described(results: Mapping[str, Result]) -> list[str]:
    by_sex = [result.assumptions for result in results.values()]
    given = by_sex[0]

    def both(field: str, pattern: str) -> str:
        return " and ".join(
            dict.fromkeys(pattern.format(getattr(a, field)) for a in by_sex)
        )

    return [
        both("symptomatic", "{:.0%}"),
        f"{both('clearance', '{:.2f}')} a year",
        f"{given.ageing:.2f} a year" if given.ageing else "None",
        f"Sensitivity {both('sensitivity', '{:.0%}')}; "
        f"false positives {both('false_positive', '{:.1%}')}",
        "Everyone" if given.testable == 1 else "Only the sexually active",
        "Yes: infection, then testing, then clearance"
        if given.yearly
        else "No: infection, care, screening and clearance go on all the time",
        "Yes: a year starts where the last ended"
        if given.carry_over
        else "No: each year is a steady state",
    ]


def _signed(change: float) -> str:
    return f"{change:+z.0%}".replace("-", "−")
