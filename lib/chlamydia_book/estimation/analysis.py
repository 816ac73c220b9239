"""One analysis: everything is checked first, and then each method is run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from chlamydia_book.datasets.counts import keys, read_counts
from chlamydia_book.datasets.tables import Problem, Reading, Table
from chlamydia_book.errors import InputError, suggest
from chlamydia_book.estimation.steady_state import SteadyState
from chlamydia_book.estimation.summaries import VALUES, RowDraws, Summary, summarise

METHODS = ("steady-state", "pathway")
FEWEST_DRAWS, MOST_DRAWS = 100, 100_000


class Method(Protocol):
    """A way to estimate, with its priors."""

    name: str
    draws: int  # unless the user asks for another number

    def described(self) -> dict[str, str]: ...

    def problems(self, rows: pd.DataFrame) -> Iterator[Problem]: ...

    def rows(self, table: Table, draws: int, seed: int) -> Iterator[RowDraws]:
        """Draws for every row, in the order of `in_series`. Draw i of each is one world."""


@dataclass(frozen=True)
class Results:
    """Tables with the input's keys and `method`, in the input's order."""

    levels: pd.DataFrame
    changes: pd.DataFrame
    diagnostics: dict[str, pd.DataFrame]  # by method


@dataclass(frozen=True)
class Plan:
    """A checked table, and what to do with it."""

    table: Table
    methods: list[Method]
    priors: Mapping[str, Any]  # as the user gave them
    draws: dict[str, int]  # by method
    seed: int

    def run(self, advance: Callable[[int], None] = lambda _: None) -> Results:
        """Run each method. `advance` is told how many more rows are done."""
        found = {method.name: self._summary(method, advance) for method in self.methods}
        return Results(
            self._keyed({name: each.levels for name, each in found.items()}),
            self._keyed(
                {n: each.changes[["from_year", *VALUES]] for n, each in found.items()}
            ),
            {name: each.diagnostics for name, each in found.items()},
        )

    def _summary(self, method: Method, advance: Callable[[int], None]) -> Summary:
        diagnostics = {}

        def watched() -> Iterator[RowDraws]:
            for row in method.rows(self.table, self.draws[method.name], self.seed):
                if row.diagnostics:
                    diagnostics[row.series[0] if row.series[2:] else ""] = row.diagnostics
                advance(1)
                yield row

        levels, changes = summarise(watched())
        return Summary(levels, changes, pd.DataFrame.from_dict(diagnostics, orient="index"))

    def _keyed(self, by_method: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        labels = self.table.frame[keys(self.table.frame)]
        parts = [
            labels.assign(method=n).join(part, how="inner") for n, part in by_method.items()
        ]
        return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def plan(
    source: Path | pd.DataFrame,
    method: str,
    priors: Mapping[str, Any],
    draws: int | None,
    seed: int,
    reading: Reading,
) -> Plan:
    """Check the options and the table, and raise InputError at any fault."""
    if method not in (*METHODS, "both"):
        raise InputError(
            f"There is no method '{method}'. {suggest(method, [*METHODS, 'both'])}"
        )
    _check_whole("seed", seed, 0, 2**31 - 1)
    if draws is not None:
        _check_whole("draws", draws, FEWEST_DRAWS, MOST_DRAWS)
    # A heading with every line below it commented out reads as None.
    priors = {name: changes for name, changes in priors.items() if changes is not None}
    for name, changes in priors.items():
        if name not in METHODS or not isinstance(changes, Mapping):
            raise InputError(
                f"The priors have '{name}: {changes}' at the top. Put each prior, indented, "
                "under `steady-state:` or `pathway:`."
            )
    names = METHODS if method == "both" else (method,)
    if priors and not set(priors) & set(names):
        raise InputError(
            f"The priors are for {next(iter(priors))}, but the method is {method}. Change one."
        )
    methods = [_method(name, priors.get(name, {})) for name in names]
    table = read_counts(
        source, reading, lambda rows: [p for m in methods for p in m.problems(rows)]
    )
    return Plan(
        table, methods, priors, {m.name: int(draws or m.draws) for m in methods}, seed
    )


def _method(name: str, changes: Mapping[str, Any]) -> Method:
    if name == SteadyState.name:
        return SteadyState(changes)
    from chlamydia_book.estimation.pathway import Pathway  # JAX takes seconds to load

    return Pathway(changes)


def _check_whole(name: str, value: Any, low: int, high: int) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not low <= int(value) <= high
    ):
        raise InputError(
            f"`{name}` is '{value}', but must be a whole number from {low:,} to {high:,}."
        )
