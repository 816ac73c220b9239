"""The pathway method on a user's table: Ali's model, fitted to each area on its own."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.ali2015 import counts
from chlamydia_book.ali2015.estimation import Estimate, estimate
from chlamydia_book.ali2015.posterior import MODEL_ERROR
from chlamydia_book.ali2015.priors import Priors
from chlamydia_book.datasets.counts import COUNTS
from chlamydia_book.datasets.tables import Problem, Table, age_limits
from chlamydia_book.errors import InputError
from chlamydia_book.estimation.summaries import (
    RowDraws,
    gap_warning,
    in_series,
    own_seed,
)
from chlamydia_book.threads import side_by_side


class Pathway:
    """The method, with its priors. `model_error` is given among them."""

    name = "pathway"
    draws = 1000

    def __init__(self, changes: Mapping[str, Any]) -> None:
        others = dict(changes)
        self.model_error = others.pop("model_error", MODEL_ERROR)
        if type(self.model_error) not in (int, float) or not 0.01 <= self.model_error <= 1:
            raise InputError(
                f"Prior 'model_error' is '{self.model_error}', but must be from 0.01 to 1."
            )
        self.priors = Priors().but(others)

    def described(self) -> dict[str, str]:
        """Each prior in words."""
        values = asdict(self.priors) | {"model_error": self.model_error}
        return {
            name: "Beta({:g}, {:g})".format(*value)
            if isinstance(value, tuple)
            else f"{value:g}"
            for name, value in (values.pop("constants") | values).items()
        }

    def problems(self, rows: pd.DataFrame) -> Iterator[Problem]:
        """Bands that overlap or leave gaps, and areas too large to fit."""
        for _, area in _areas(rows):
            # Faults in the counts themselves are left to `rows`, which warns of them.
            for found in counts.problems(area):
                if found[1] not in COUNTS:
                    yield Problem(*found)

    def rows(self, table: Table, draws: int, seed: int) -> Iterator[RowDraws]:
        """Draws for every row."""

        def fitted(named: tuple[str, pd.DataFrame]) -> tuple[Any, Estimate | None, str]:
            name, area = named
            return area, *self._fit(area, draws, own_seed(seed, name))

        for area, fit, refusal in side_by_side(fitted, _areas(table.frame)):
            diagnostics = asdict(fit.diagnostics) if fit else None
            for series, row in in_series(area):
                band, gaps = counts.Band(row.lower, row.upper), _uncovered(row, area, table)
                if gaps or row.population == 0:
                    found, warnings = None, [gap_warning(gaps or {"population": "0"})]
                elif not fit or row.sex not in fit.draws.counts.sexes:
                    found, warnings = None, [f"No estimate: {refusal}"]
                else:
                    year = fit.draws.counts.years.index(row.year)
                    measures = (fit.draws.prevalence, fit.draws.incidence)
                    found = np.stack([measure(row.sex, band)[year] for measure in measures])
                    warnings = fit.diagnostics.warnings()
                    if row.tests > row.population:
                        warnings.append(
                            "The model allows at most one test a person a year."
                        )
                yield RowDraws(row.Index, series, row.year, found, warnings, diagnostics)

    def _fit(
        self, area: pd.DataFrame, draws: int, seed: int
    ) -> tuple[Estimate | None, str]:
        """The fit to the sexes that have enough counts, and why any sex is left out."""
        lacking = {area.loc[row, "sex"]: text for row, _, text in counts.problems(area)}
        usable, reason = area[~area["sex"].isin(lacking)], " ".join(lacking.values())
        if usable.empty:
            return None, reason
        fit = estimate(
            usable, seed=seed, draws=draws, priors=self.priors, model_error=self.model_error
        )
        return fit, reason


def _areas(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    limits = pd.DataFrame(
        map(age_limits, rows["age_group"]), rows.index, ["lower", "upper"]
    )
    aged = rows.join(limits)
    return iter(aged.groupby("area")) if "area" in rows else iter([("", aged)])


def _uncovered(row: Any, area: pd.DataFrame, table: Table) -> dict[str, str]:
    """A row's gaps, less the blanks whose count is given for wider or narrower bands."""
    gaps = {n: text for n, text in table.gaps.get(row.Index, {}).items() if n in COUNTS}
    if not gaps:
        return gaps
    alongside = area[(area["year"] == row.year) & (area["sex"] == row.sex)]
    sharing = alongside[
        (alongside["lower"] <= row.upper) & (alongside["upper"] >= row.lower)
    ]
    others = sharing.drop(row.Index)
    return {
        name: text
        for name, text in gaps.items()
        if text or name == "population" or others.empty or others[name].isna().any()
    }
