"""The chapter's tables, and how it writes an estimate."""

import itertools
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from scipy import stats

from chlamydia_book.ali2015 import paper, pathway, reweighting, table1
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.priors import NAMES, PRINTED, Priors, beta_from_triangle
from chlamydia_book.ali2015.study import Study
from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval

LABELS = {
    "attendance": "Seeks care, $v$",
    "testing": "Is then tested, $w$",
    "sensitivity": "Sensitivity, $e$",
    "false_positive": "False positive, $f$",
    "reporting": "Is reported, $r$",
    "asymptomatic_men": "No symptoms: men, $a$",
    "asymptomatic_women": "No symptoms: women, $a$",
    "natural_clearance": "Clears naturally, $c_n$",
    "antibiotic_clearance": "Other antibiotics, $c_a$",
}


def people(value: float) -> str:
    """A number of people, to three significant digits."""
    return f"{float(f'{value:.3g}'):,.0f}"


def with_interval(values: Array, written: Callable[[float], str] = people) -> str:
    """The median of some draws, with their 95% interval in brackets."""
    return "{} ({} to {})".format(*map(written, interval(values)))


def priors(chosen: Priors) -> pd.DataFrame:
    """Table S1."""
    rows = []
    for name, prior in chosen.constants.items():
        if isinstance(prior, tuple):
            limits = "{:.3f} ({:.3f} to {:.3f})".format(
                *stats.beta.ppf([0.5, 0.025, 0.975], *prior)
            )
            rows.append([LABELS[name], f"`{name}`", "{:g}, {:g}".format(*prior), limits])
        else:
            rows.append([LABELS[name], f"`{name}`", "Held fixed", f"{prior:g}"])
    return pd.DataFrame(
        rows, columns=["Probability", "Name", "Beta shapes", "Median (95%)"]
    )


def triangles(table_s1: pd.DataFrame) -> pd.DataFrame:
    """The beta closest to each of the authors' triangles, against the printed prior."""
    rows = []
    for name, *corners in table_s1.set_index("name").filter(like="triangle").itertuples():
        shapes = beta_from_triangle(*corners)
        ratio = stats.beta.std(*PRINTED[name]) / stats.beta.std(*shapes)
        written = ", ".join(f"{x:g}" for x in corners), "{:.1f}, {:.1f}".format(*shapes)
        rows.append([LABELS[name], *written, ratio])
    columns = ["Probability", "Triangle", "Closest beta", "Printed SD over its SD"]
    return pd.DataFrame(rows, columns=columns)


def carry_over(mode: Draws) -> pd.DataFrame:
    """Incidence by the closed form and by the full model, in each group's last complete year.

    Both use the constants of the mode. A dash marks counts for which the formula has no answer.
    """
    counts, rows = mode.counts, []
    for sex, group in itertools.product(
        counts.sexes, paper.groups(counts, paper.TABLE_GROUPS)
    ):
        named = dict(mode.constants.iloc[0])
        named["asymptomatic"] = named[f"asymptomatic_{sex}"]
        constants = pathway.Constants(*(named[name] for name in pathway.Constants._fields))
        notified, tests = (
            counts.total(kind, group)[:, counts.sexes.index(sex)]
            / mode.population(sex, group)[:, 0]
            for kind in ("diagnoses", "tests")
        )
        for year in np.flatnonzero(np.isfinite(notified + tests))[-1:]:
            split = pathway.people_tested(notified[year], tests[year], constants)
            with np.errstate(all="ignore"):
                found = np.array(pathway.without_carry_over(*split, constants))
            simple = found[0] if ((found >= 0) & (found <= 1)).all() else np.nan
            full = mode.incidence(sex, group)[year, 0]
            rows.append(
                [
                    f"{sex.capitalize()} {group}",
                    counts.years[year],
                    tests[year],
                    simple,
                    full,
                ]
            )
    return pd.DataFrame(
        rows, columns=["Group", "Year", "Tests per head", "Formula", "Full model"]
    )


def incidence(draws: Draws) -> pd.DataFrame:
    """Table 1."""
    cells, columns = table1.cells(draws), {}
    for (sex, ages), rise in table1.rises(cells).items():
        rows = cells.xs((sex, ages)).to_numpy()
        written = [
            "{}<br><small>{}–{}</small>".format(
                *(f"{x:.{1 if x >= 0.995 else 2}f}" for x in row)
            )
            for row in rows
        ]
        columns[f"{sex.capitalize()} {ages}"] = [
            *written,
            f"{rise:+.0f}%".replace("-", "−"),
        ]
    return pd.DataFrame({"Year": [*map(str, draws.counts.years), "Change"]} | columns)


def rises(printed: pd.DataFrame, draws: Draws, mode: Draws) -> pd.DataFrame:
    """The last row of Table 1, from published.csv, beside ours."""
    published = printed.set_index("name")["published"]
    by_nuts = table1.rises(table1.cells(draws))
    at_mode, recycled = (
        table1.rises(table1.cells(mode, any_years_population=each))
        for each in (False, True)
    )
    return pd.DataFrame(
        {
            "Group": [f"{sex.capitalize()} {ages}" for sex, ages in by_nuts.index],
            "Printed": [published["nuts.own.rise.{}.{}".format(*k)] for k in by_nuts.index],
            "NUTS": by_nuts.to_numpy(),
            "Mode": at_mode.to_numpy(),
            "Mode, any year's population": recycled.to_numpy(),
        }
    )


def spreads(fits: Mapping[str, Draws], chosen: Priors) -> pd.DataFrame:
    """Each constant's SD over its prior's, a row for each fit."""
    prior = pd.Series(chosen.spreads())
    return pd.DataFrame({label: d.constants.std() / prior for label, d in fits.items()}).T[
        list(NAMES)
    ]


def shifts(particles: Draws, study: Study) -> pd.DataFrame:
    """How far each shifted prior moves young people's prevalence: reweighted, and refitted."""

    def level(draws: Draws) -> float:
        return float(draws.prevalence(ages=paper.YOUNG).mean())

    rows = []
    for name, pair in reweighting.SHIFTED.items():
        weights = [
            reweighting.weights(particles.constants, {name: shapes}) for shapes in pair
        ]
        low, high = (level(particles.resampled(each)) for each in weights)
        lower, higher = (level(study.but(**{name: shapes}).at_mode()) for shapes in pair)
        size = min(map(reweighting.effective_size, weights))
        rows.append([LABELS[name], size, high / low - 1, higher / lower - 1])
    return pd.DataFrame(
        rows, columns=["Prior", "Effective particles", "Reweighted", "Refitted"]
    )
