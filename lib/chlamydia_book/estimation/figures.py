"""The report's plots. Each takes rows of estimates from one method."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chlamydia_book import style
from chlamydia_book.datasets.tables import age_limits

TITLES = {"prevalence": "Prevalence", "incidence": "Incidence, per year"}
NAMED_AREAS = 40  # more than this are ranked without their names


def by_age(groups: Sequence[str]) -> list[str]:
    """The distinct age groups, youngest first."""
    return sorted(set(groups), key=age_limits)


def trend(rows: pd.DataFrame) -> Figure:
    """One area's estimates by year. A year with no estimate breaks the line."""
    sexes, groups = _sexes(rows), by_age(rows["age_group"])
    years = np.arange(rows["year"].min(), rows["year"].max() + 1)
    figure = Figure(figsize=(style.WIDTH, 5.2))
    axes = figure.subplots(2, len(sexes), sharex=True, sharey="row", squeeze=False)
    handles = {}
    for line, (measure, title) in zip(axes, TITLES.items(), strict=True):
        for axis, sex in zip(line, sexes, strict=True):
            for group, part in rows[rows["sex"] == sex].groupby("age_group"):
                index, yearly = groups.index(group), part.set_index("year").reindex(years)
                shifted = years + 0.4 * ((index + 0.5) / len(groups) - 0.5)
                look = style.marked_line(index)
                (handles[group],) = axis.plot(shifted, yearly[measure], **look)
                limits = yearly[f"{measure}_low"], yearly[f"{measure}_high"]
                axis.vlines(shifted, *limits, color=look["color"], alpha=0.45)
            axis.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
            style.ticks(axis.xaxis, "{:.0f}")
            style.percent(axis.yaxis)
        line[0].set(ylabel=title, ylim=(0, None), xlim=(years[0] - 0.6, years[-1] + 0.6))
    for axis, sex in zip(axes[0], sexes, strict=True):
        axis.set_title(sex.capitalize())
    labels = [f"Ages {group}" for group in groups]
    figure.legend([handles[g] for g in groups], labels, loc="outside upper center", ncols=4)
    return figure


def areas(rows: pd.DataFrame) -> Figure:
    """Prevalence in each area, for one year and age group, with the highest at the top."""
    order = rows.groupby("area")["prevalence"].mean().sort_values().index
    named, sexes = len(order) <= NAMED_AREAS, _sexes(rows)
    figure = Figure(figsize=(style.WIDTH, 1.2 + 0.24 * len(order) if named else 4.5))
    axes = figure.subplots(1, len(sexes), sharex=True, sharey=True, squeeze=False)[0]
    places = np.arange(1, len(order) + 1)
    for axis, sex in zip(axes, sexes, strict=True):
        part, look = (
            rows[rows["sex"] == sex].set_index("area").reindex(order),
            style.points(sex),
        )
        limits = part["prevalence_low"], part["prevalence_high"]
        axis.hlines(places, *limits, color=look["color"], alpha=0.45 if named else 0.15)
        axis.plot(part["prevalence"], places, markersize=5 if named else 2, **look)
        axis.set(title=sex.capitalize(), xlabel="Prevalence", ylim=(0.4, len(order) + 0.6))
        style.percent(axis.xaxis)
    axes[0].set_xlim(left=0)
    if named:
        names = [name if len(name) <= 30 else f"{name[:29]}…" for name in order]
        axes[0].set_yticks(places, names, parse_math=False)
    else:
        axes[0].set_ylabel("Areas, ranked by the mean of the sexes")
    return figure


def _sexes(rows: pd.DataFrame) -> list[str]:
    return [sex for sex in style.SEXES if sex in set(rows["sex"])]
