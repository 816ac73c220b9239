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
    surveys: "DataFrame | None" = None,
    population: "DataFrame | None" = None,
    where: Mapping[str, Any] | None = None,
    year: int | None = None,
) -> "DataFrame":
    """Prevalence and incidence, with 95% intervals, for each row of `counts` and each method.

    `counts` has the columns year, sex, age_group, population, tests and diagnoses, and may have
    area, sexually_active and symptomatic_diagnoses; or it is in any layout that the command
    reads. `columns` maps any of these names to another header. `population`, `where` (a value or
    a list of them, by header) and `year` are as the command's options.

    `method` is "targeting", which we recommend and which can use `surveys`, or "steady-state"
    (both per sexually active person), "pathway" (per head of population), "both" (the last two)
    or "all". `priors` maps a method's name to changes in its priors. Bad input raises
    InputError. What was reshaped or set aside is listed in the result's `attrs["notes"]`.
    """
    # Imported here so that importing the package, as --help does, stays instant.
    from numbers import Integral

    from pandas import DataFrame

    from chlamydia_book.datasets.tables import Reading
    from chlamydia_book.estimation.analysis import plan

    tables = {"surveys": surveys, "population": population}
    for name, table in {"counts": counts, **tables}.items():
        if not isinstance(table, DataFrame) and (table is not None or name == "counts"):
            raise InputError(
                f"`{name}` is a {type(table).__name__}, but must be a DataFrame."
            )
    for name, value in {"priors": priors, "columns": columns, "where": where}.items():
        if not isinstance(value, Mapping | None):
            raise InputError(
                f"`{name}` is '{value}', but must be a mapping, such as a dict."
            )
    wanted = {
        str(header): list(map(str, v if isinstance(v, list | tuple | set) else [v]))
        for header, v in (where or {}).items()
    }
    year = int(year) if isinstance(year, Integral) else year
    reading = Reading(columns or {}, population=population, where=wanted, year=year)
    planned = plan(counts, method, priors or {}, draws, seed, reading, surveys)
    results = planned.run()
    notes = [note for summary in results.by_method.values() for note in summary.notes]
    results.levels.attrs["notes"] = [*planned.table.notes, *planned.table.doubts, *notes]
    return results.levels
