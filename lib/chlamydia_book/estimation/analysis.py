"""One analysis: everything is checked first, and then each method is run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import pandas as pd

from chlamydia_book.datasets.counts import keys, read_counts
from chlamydia_book.datasets.surveys import read_surveys
from chlamydia_book.datasets.tables import Problem, Reading, Table
from chlamydia_book.errors import InputError, suggest
from chlamydia_book.estimation.results import TARGETING, Method, Summary, run_method
from chlamydia_book.estimation.steady_state import SteadyState
from chlamydia_book.estimation.summaries import VALUES, RowDraws
from chlamydia_book.estimation.targeting import Targeting

METHODS = ("steady-state", "pathway", TARGETING)
CHOICES = {name: (name,) for name in METHODS} | {"both": METHODS[:2], "all": METHODS}
FEWEST_DRAWS, MOST_DRAWS = 100, 100_000


@dataclass(frozen=True)
class Results:
    """Tables with the input's keys and `method`. The first two are in the input's order."""

    levels: pd.DataFrame
    changes: pd.DataFrame
    trends: pd.DataFrame
    pooled: pd.DataFrame
    by_method: dict[str, Summary]


@dataclass(frozen=True)
class Plan:
    """A checked table, and what to do with it."""

    table: Table
    methods: list[Method]
    priors: Mapping[str, Any]  # as the user gave them
    draws: dict[str, int]  # by method
    seed: int
    from_year: int | None = None

    def run(self, see: Callable[[str, RowDraws], None] = lambda *_: None) -> Results:
        """Run each method. `see` is shown each row's draws, with the method's name."""
        found = {
            m.name: run_method(
                m,
                self.table,
                self.draws[m.name],
                self.seed,
                self.from_year,
                partial(see, m.name),
            )
            for m in self.methods
        }
        return Results(
            self._keyed({name: each.levels for name, each in found.items()}),
            self._keyed(
                {n: each.changes[["from_year", *VALUES]] for n, each in found.items()}
            ),
            _stacked({name: each.trends for name, each in found.items()}),
            _stacked({name: each.pooled for name, each in found.items()}),
            found,
        )

    def _keyed(self, by_method: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        labels = self.table.frame[keys(self.table.frame)]
        parts = [
            labels.assign(method=n).join(part, how="inner") for n, part in by_method.items()
        ]
        return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def plan(
    source: Path | pd.DataFrame,
    method: str | tuple[str, ...],
    priors: Mapping[str, Any],
    draws: int | None,
    seed: int,
    reading: Reading,
    surveys: Path | pd.DataFrame | None = None,
    from_year: int | None = None,
) -> Plan:
    """Check the options and the tables, and raise InputError at any fault."""
    asked = method if isinstance(method, tuple) else (method,)
    for name in asked:
        if not isinstance(name, str) or name not in CHOICES:
            raise InputError(f"There is no method '{name}'. {suggest(str(name), CHOICES)}")
    names = [name for name in METHODS if any(name in CHOICES[each] for each in asked)]
    _check_whole("seed", seed, 0, 2**31 - 1)
    if draws is not None:
        _check_whole("draws", draws, FEWEST_DRAWS, MOST_DRAWS)
    priors = _checked_priors(priors, names)
    if surveys is not None and TARGETING not in names:
        raise InputError("Only the targeting method can use surveys. Choose it, or `all`.")
    surveyed = (
        None if surveys is None else read_surveys(surveys, Reading({}, reading.encoding))
    )
    methods = [_method(name, priors.get(name, {}), surveyed) for name in names]

    def problems(rows: pd.DataFrame) -> Iterator[Problem]:
        for each in methods:
            if each.name == TARGETING or rows["tests"].notna().any():
                yield from each.problems(rows)

    table = read_counts(source, reading, problems)
    table.notes.extend(f"Surveys: {note}" for note in (surveyed.notes if surveyed else ()))
    years = table.frame["year"]
    if from_year is not None and from_year not in set(years):
        raise InputError(
            f"--from-year is {from_year}, but the table has no such year. Its years run from "
            f"{years.min()} to {years.max()}."
        )
    sizes = {m.name: int(draws or m.draws) for m in methods}
    return Plan(table, methods, priors, sizes, seed, from_year)


def _checked_priors(priors: Mapping[str, Any], methods: list[str]) -> dict[str, Any]:
    # A heading with every line below it commented out reads as None.
    given = {name: changes for name, changes in priors.items() if changes is not None}
    for name, changes in given.items():
        if name not in METHODS or not isinstance(changes, Mapping):
            raise InputError(
                f"The priors have '{name}: {changes}' at the top. Put each prior, indented, "
                "under `steady-state:`, `pathway:` or `targeting:`."
            )
    if given and not set(given) & set(methods):
        raise InputError(
            f"The priors are for {next(iter(given))}, but the method is {' and '.join(methods)}. "
            "Change one."
        )
    return given


def _method(name: str, changes: Mapping[str, Any], surveys: Table | None) -> Method:
    if name == SteadyState.name:
        return SteadyState(changes)
    if name == TARGETING:
        return Targeting(changes, surveys)
    from chlamydia_book.estimation.pathway import Pathway  # JAX takes seconds to load

    return Pathway(changes)


def _stacked(by_method: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    parts = [part.copy() for part in by_method.values()]
    for name, part in zip(by_method, parts, strict=True):
        part.insert(list(part).index("age_group") + 1, "method", name)
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)


def _check_whole(name: str, value: Any, low: int, high: int) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not low <= int(value) <= high
    ):
        raise InputError(
            f"`{name}` is '{value}', but must be a whole number from {low:,} to {high:,}."
        )
