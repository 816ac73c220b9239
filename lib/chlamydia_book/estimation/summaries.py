"""What the methods return: intervals for each row, and for its change since the year before."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.datasets.counts import keys

MEASURES = ("prevalence", "incidence")
VALUES = [f"{measure}{end}" for measure in MEASURES for end in ("", "_low", "_high")]
_LEVELS = np.array([0.5, 0.025, 0.975])


class RowDraws(NamedTuple):
    """One row's draws, a line for each measure; None if it has no estimate."""

    row: int
    series: tuple[Any, ...]  # area, sex and age group
    year: int
    draws: Array | None  # NaN in a draw that has no solution
    warnings: list[str]
    diagnostics: dict[str, float] | None = None  # of the fit to the row's area


def summarise(rows: Iterable[RowDraws]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Levels and changes. The rows of a series must come together, in order of year.

    Changes are taken draw by draw, so that what two years share cancels.
    """
    levels, changes, earlier = {}, {}, None
    for now in rows:
        found = [np.nan] * len(VALUES) if now.draws is None else intervals(now.draws)
        levels[now.row] = [*found, " ".join(now.warnings)]
        if now.draws is not None:
            if earlier and earlier.draws is not None and earlier.series == now.series:
                changes[now.row] = [*intervals(now.draws - earlier.draws), earlier.year]
            earlier = now
    return (
        pd.DataFrame.from_dict(levels, orient="index", columns=[*VALUES, "warning"]),
        pd.DataFrame.from_dict(changes, orient="index", columns=[*VALUES, "from_year"]),
    )


def in_series(rows: pd.DataFrame) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """Each row with its series, in the order that `summarise` needs."""
    names = [name for name in keys(rows) if name != "year"]
    for row in rows.sort_values([*names, "year"]).itertuples():
        yield tuple(getattr(row, name) for name in names), row


def own_seed(seed: int, *labels: object) -> int:
    """A seed for one row or area, so that its result depends on no other, nor on their order."""
    text = "\n".join(map(str, (seed, *labels)))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8]) >> 1


def gap_warning(gaps: dict[str, str]) -> str:
    """Says which of a row's numbers are blank or suppressed."""
    parts = [f"{name} is " + (f"'{t}'" if t else "blank") for name, t in gaps.items()]
    return f"No estimate: {', '.join(parts)}."


def intervals(draws: Array) -> list[float]:
    """The median and 95% limits of each line. Sorting is faster here than np.nanquantile."""
    ordered = np.sort(draws)  # puts NaN last
    count = int(np.searchsorted(ordered[0], np.inf))
    if count == 0:
        return [np.nan] * len(VALUES)
    places = _LEVELS * (count - 1)
    below, above = (
        ordered[:, np.floor(places).astype(int)],
        ordered[:, np.ceil(places).astype(int)],
    )
    return (below + (above - below) * (places % 1)).ravel().tolist()
