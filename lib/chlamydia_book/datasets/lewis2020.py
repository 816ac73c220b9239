"""The survey behind lewis2020: our reconstruction, a user's counts, or Natsal-3's records."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets import natsal_records, tables
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.datasets.tables import Column, Problem, Reading
from chlamydia_book.errors import InputError
from chlamydia_book.lewis2020 import respondents
from chlamydia_book.lewis2020.counts import EVERYONE, reconstruct
from chlamydia_book.lewis2020.model import NOTIFIED, OUTCOMES
from chlamydia_book.lewis2020.posterior import SHARED
from chlamydia_book.lewis2020.survey import Survey, positivity_of_counts

MOST_GROUPS = 6  # of one sex: as many as the figures can tell apart
MOST_WEIGHT = 1_000_000  # of one group

COLUMNS = (
    Column("sex", tables.SEX, ("gender",)),
    Column("group", tables.TEXT, ("risk group", "new partners")),
    *(Column(name, tables.COUNT, required=name not in NOTIFIED) for name in OUTCOMES),
)


def load(path: Path | None, names: Mapping[str, str] | None = None) -> Survey:
    """The survey in a file, of whichever kind; with no file, the reconstruction.

    `names` maps our name for a column to its header in the file.
    """
    if path is None:
        return reconstructed()
    if natsal_records.holds_records(path, names or {}):
        return from_records(path, names or {})
    return from_counts(path, names or {})


def reconstructed() -> Survey:
    """Natsal-3's counts, rebuilt from published shares."""
    groups, totals = bundled_table("lewis2020/groups"), bundled_table("lewis2020/totals")
    return Survey(
        counts=reconstruct(groups, totals[totals["table"] == "descriptive"]),
        notification_counts=reconstruct(groups, totals[totals["table"] == "calibrated"]),
        positivity=_observed("positivity").assign(tests=respondents.ALL_TESTS),
        prevalence=_observed("prevalence"),
    )


def from_counts(path: Path, names: Mapping[str, str]) -> Survey:
    """A user's table, with a row for each sex and group and a column for each outcome."""
    table = tables.read_table(path, COLUMNS, Reading(names=names), _problems)
    absent = [name for name in NOTIFIED if name not in table.frame]
    if len(absent) == 1:
        raise InputError(
            f"{path.name} has only one of the columns {' and '.join(NOTIFIED)}. Add "
            f"'{absent[0]}', or count all notified tests among the other tests."
        )
    counts = table.frame.set_index(["sex", "group"]).reindex(
        columns=OUTCOMES, fill_value=0.0
    )
    _check_fittable(counts, path.name)
    unmeasured = _observed("prevalence").iloc[:0]
    return Survey(counts, counts, positivity_of_counts(counts), unmeasured, table.notes)


def from_records(path: Path, names: Mapping[str, str]) -> Survey:
    """A licensed user's Natsal-3 file. Only sums over respondents are kept."""
    people, notes = natsal_records.read_respondents(path, names)
    counts = respondents.weighted_counts(people)
    _check_fittable(counts, path.name)
    positivity = respondents.positivity(people)
    return Survey(counts, counts, positivity, _observed("prevalence"), notes)


def _observed(quantity: str) -> pd.DataFrame:
    rows = bundled_table("lewis2020/observed")
    return rows[rows["quantity"] == quantity].drop(columns="quantity")


def _problems(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from tables.repeats(rows, ["sex", "group"])
    for name in rows.columns.intersection(OUTCOMES):
        for number in rows.index[rows[name].isna()]:
            text = (
                "the count is blank or suppressed. Give it, or write 0 if there were none."
            )
            yield Problem(number, name, text)
    for sex, groups in rows.groupby("sex")["group"]:
        for number, group in groups.items():
            if len(groups) > 1 and group.casefold() in (EVERYONE, "total", "overall"):
                text = f"'{group}' would count the other groups twice. Remove the row."
                yield Problem(number, "group", text)
            if group == SHARED:
                text = f"'{group}' is the book's word for what groups have in common. Rename it."
                yield Problem(number, "group", text)
        if len(groups) > MOST_GROUPS:
            text = (
                f"{sex} have {len(groups)} groups. Merge them into at most {MOST_GROUPS}."
            )
            yield Problem(groups.index[MOST_GROUPS], "group", text)


def _check_fittable(counts: pd.DataFrame, source: str) -> None:
    """Refuse a group whose rates only the vague priors would hold down, or that is no sample."""
    problems = []
    for (sex, group), row in counts.iterrows():
        place = f"{source}, {sex}, group '{group}'"
        for name, rate in [("not_tested", "screening"), ("other_negative", "infection")]:
            if row[name] < 1:
                problems.append(
                    f"{place}: {name} is {row[name]:g}, which sets no upper limit to the rate "
                    f"of {rate}. Give numbers of people, not shares, and merge small groups."
                )
        if row.sum() > MOST_WEIGHT:
            problems.append(
                f"{place}: the counts add up to {row.sum():,.0f}, and the limit is "
                f"{MOST_WEIGHT:,}. Scale the weights to the sample, not to the population."
            )
    if problems:
        raise InputError("\n".join(problems))
