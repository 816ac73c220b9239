"""An executable book that reproduces five papers on chlamydia testing and screening."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from chlamydia_book.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["InputError", "estimate"]


def estimate(
    counts: "DataFrame",
    method: str = "steady-state",
    *,
    priors: Mapping[str, Any] | None = None,
    draws: int | None = None,
    seed: int = 1,
    columns: Mapping[str, str] | None = None,
) -> "DataFrame":
    """Prevalence and incidence, with 95% intervals, for each row of `counts` and each method.

    `counts` has the columns year, sex, age_group, population, tests and diagnoses, and may have
    area and sexually_active; `columns` maps any of these names to another header. `method` is
    "steady-state" (per sexually active person), "pathway" (per head of population) or "both".
    `priors` maps a method's name to changes in its priors. Bad input raises InputError.
    """
    # Imported here so that importing the package, as --help does, stays instant.
    from pandas import DataFrame

    from chlamydia_book.datasets.tables import Reading
    from chlamydia_book.estimation.analysis import plan

    if not isinstance(counts, DataFrame):
        raise InputError(f"`counts` is a {type(counts).__name__}, but must be a DataFrame.")
    for name, value in {"priors": priors, "columns": columns}.items():
        if not isinstance(value, Mapping | None):
            raise InputError(
                f"`{name}` is '{value}', but must be a mapping, such as a dict."
            )
    return (
        plan(counts, method, priors or {}, draws, seed, Reading(columns or {})).run().levels
    )
