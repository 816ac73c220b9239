"""The figures about England as a whole."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chlamydia_book import style
from chlamydia_book.intervals import interval
from chlamydia_book.surveillance.inversion import Solution
from chlamydia_book.surveillance.priors import SEXES
from chlamydia_book.surveillance.studies import BANDS, BOUNDS, POOLED, Trends

ROLL_OUT = (2003, 2008)  # of the National Chlamydia Screening Programme
_LOOKS: dict[str, dict[str, Any]] = {
    "min": {"color": style.GREEN, "linestyle": "--", "label": "Minimum counts"},
    "max": {"color": style.PURPLE, "linestyle": "-", "label": "Maximum counts"},
}


def activity(counts: pd.DataFrame) -> Figure:
    """Figure 1 of the 2018 paper."""
    figure, panels = _panels("Rate a year")
    series = [
        ("tests", 100, "Tests per 100 people", style.BLACK, ":"),
        ("diagnoses", 1000, "Diagnoses per 1,000 people", style.GREEN, "-"),
    ]
    for (sex, age), rows in counts.groupby(["sex", "age_group"]):
        for name, per, label, colour, dashes in series:
            rates = rows.assign(rate=per * rows[name] / rows["population"])
            bounds = rates.pivot(index="year", columns="bound", values="rate")
            look: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1.5}
            panels[sex, age].plot(bounds["min"], **look)
            panels[sex, age].plot(bounds["max"], label=label, **look)
            panels[sex, age].fill_between(
                bounds.index, bounds["min"], bounds["max"], color=colour, alpha=0.1, lw=0
            )
    figure.axes[0].set_ylim(bottom=0)
    return _with_legend(figure)


def by_age(solutions: Mapping[tuple[str, str], Solution]) -> Figure:
    """Histograms of prevalence in 2012."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3), sharey=True)
    top = max(np.quantile(found.prevalence, 0.999) for found in solutions.values())
    edges = np.linspace(0, 1.05 * top, 60)
    for axis, sex in zip(axes, SEXES, strict=True):
        for index, age in enumerate(BANDS):
            draws, look = solutions[sex, age].prevalence, style.line(index + 4)
            shares = np.histogram(draws, edges)[0] / len(draws)
            axis.stairs(shares, edges, fill=True, alpha=0.2, color=look["color"])
            look["linestyle"] = style.LINES[index]
            axis.stairs(shares, edges, linewidth=1.6, label=f"Ages {age}", **look)
        axis.set(title=sex.capitalize(), xlabel="Prevalence")
        style.percent(axis.xaxis)
    axes[0].set_ylabel("Share of draws")
    style.percent(axes[0].yaxis)
    return _with_legend(figure)


def prevalence(trends: Trends, surveys: pd.DataFrame) -> Figure:
    """Prevalence at ages 15-24, beside the surveys."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.5), sharey=True)
    for axis, sex in zip(axes, SEXES, strict=True):
        _bands(axis, trends, sex, POOLED, "prevalence")
        _surveys(axis, surveys, sex)
    axes[0].set(ylabel="Prevalence", ylim=(0, None))
    style.percent(axes[0].yaxis)
    return _with_legend(figure)


def beside_positivity(
    counts: pd.DataFrame, trends: Trends, surveys: pd.DataFrame
) -> Figure:
    """What is counted and what is inferred, at ages 15-24 on the maximum counts."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3), sharey=True)
    most = counts[counts["bound"] == "max"]
    totals = most.groupby(["sex", "year"])[["tests", "diagnoses"]].sum()
    positive = totals["diagnoses"] / totals["tests"]
    for axis, sex in zip(axes, SEXES, strict=True):
        axis.plot(positive[sex], ":", color=style.GREY, label="Tests that are positive")
        middle, low, high = interval(trends.solutions[sex, POOLED, "max"].prevalence)
        axis.fill_between(trends.years, low, high, color=style.PURPLE, alpha=0.2, lw=0)
        axis.plot(trends.years, middle, color=style.PURPLE, label="Estimated prevalence")
        _surveys(axis, surveys, sex)
    axes[0].set(ylabel="Share", ylim=(0, None))
    style.percent(axes[0].yaxis)
    return _with_legend(figure)


def changes(trends: Trends) -> Figure:
    """Figure 2 of the 2018 paper."""
    figure, panels = _panels("Change in prevalence, points")
    levels = {"whislo": 0.025, "q1": 0.25, "med": 0.5, "q3": 0.75, "whishi": 0.975}
    for ((sex, age), axis), bound in product(panels.items(), BOUNDS):
        steps = 100 * np.diff(trends.solutions[sex, age, bound].prevalence, axis=0)
        quantiles = np.quantile(steps, list(levels.values()), axis=1).T
        colour, is_max = _LOOKS[bound]["color"], bound == "max"
        axis.bxp(
            [dict(zip(levels, year, strict=True)) for year in quantiles],
            np.array(trends.years[1:]) + (0.2 if is_max else -0.2),
            widths=0.32,
            patch_artist=True,
            boxprops={"facecolor": colour if is_max else "white", "edgecolor": colour},
            whiskerprops={"color": colour},
            medianprops={"color": style.BLACK},
            showcaps=False,
            showfliers=False,
            manage_ticks=False,
            label=_LOOKS[bound]["label"],
        )
        axis.axhline(0, color=style.GREY, linewidth=0.6)
    return _with_legend(figure)


def durations(trends: Trends) -> Figure:
    """Figure 3 of the 2018 paper."""
    figure, panels = _panels("Mean duration of infection, years")
    for (sex, age), axis in panels.items():
        _bands(axis, trends, sex, age, "duration")
    longest = max(np.median(each.duration[0]) for each in trends.solutions.values())
    figure.axes[0].set_ylim(0, max(2, 1.2 * longest))
    return _with_legend(figure)


def _panels(quantity: str) -> tuple[Figure, dict[tuple[str, str], Axes]]:
    figure, axes = plt.subplots(2, 2, figsize=(style.WIDTH, 5), sharex=True, sharey=True)
    panels = dict(zip(product(SEXES, BANDS), axes.flat, strict=True))
    for (sex, age), axis in panels.items():
        _years(axis, f"{sex.capitalize()}, {age}")
    for axis in axes[1]:
        axis.set_xlabel("Year")
    figure.supylabel(quantity, fontsize="medium")
    return figure, panels


def _years(axis: Axes, title: str) -> None:
    axis.set(title=title, xticks=range(2000, 2016, 5))
    axis.grid(axis="x", visible=False)
    for year in ROLL_OUT:
        axis.axvline(year, color=style.GREY, linestyle="--", linewidth=0.7, zorder=1)


def _surveys(axis: Axes, surveys: pd.DataFrame, sex: str) -> None:
    rows = surveys[surveys["sex"] == sex]
    middle, low, high = rows[["prevalence", "low", "high"]].to_numpy().T
    arms = [middle - low, high - middle]
    axis.errorbar(rows["year"], middle, arms, fmt="o", color=style.BLACK, label="Survey")
    _years(axis, sex.capitalize())
    axis.set_xlabel("Year")


def _bands(axis: Axes, trends: Trends, sex: str, age: str, measure: str) -> None:
    for bound, look in _LOOKS.items():
        middle, low, high = interval(getattr(trends.solutions[sex, age, bound], measure))
        axis.fill_between(trends.years, low, high, color=look["color"], alpha=0.15, lw=0)
        axis.plot(trends.years, middle, zorder=3 if bound == "min" else 2, **look)


def _with_legend(figure: Figure) -> Figure:
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=3)
    return figure
