"""The chapter's figures. A method keeps its colour, which is neither sex's."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MultipleLocator, NullLocator

from chlamydia_book import style
from chlamydia_book.comparison import cross_test
from chlamydia_book.comparison.swaps import AFTER, BEFORE, MEASURES, SWAPS

LABELS = {
    "steady-state": "Steady state",
    "pathway": "Pathway",
    "transmission": "Transmission model",
    "surveys": "Natsal, ages 18 to 24",
}
_LOOKS: dict[str, dict[str, Any]] = {
    "steady-state": {"color": style.GREEN, "linestyle": "-"},
    "pathway": {"color": style.PURPLE, "linestyle": "--"},
    "transmission": {"color": style.GREY, "linestyle": "-."},
}
_MARKERS = {"steady-state": "s", "pathway": "D"}


def counts(table: pd.DataFrame) -> Figure:
    """Testing and positivity over the years."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3))
    for sex, rows in table.groupby("sex"):
        look = style.marked_line(sex) | {"markersize": 3.5}
        left.plot(rows["year"], 100 * rows["tests"] / rows["population"], **look)
        right.plot(
            rows["year"], rows["diagnoses"] / rows["tests"], label=sex.title(), **look
        )
    left.set(title="Tests a year per 100 people", xlabel="Year", ylim=0)
    right.set(title="Share of tests that are positive", xlabel="Year", ylim=0)
    style.percent(right.yaxis)
    _years(left.xaxis)
    _years(right.xaxis)
    right.legend()
    return figure


def estimates(curves: pd.DataFrame, surveys: pd.DataFrame) -> Figure:
    """Prevalence and incidence by each method, and any surveys."""
    figure, axes = plt.subplots(2, 2, figsize=(style.WIDTH, 6), sharex=True, sharey="row")
    for (top, bottom), sex in zip(axes.T, style.SEXES, strict=True):
        _bands(top, curves[curves["sex"] == sex], "prevalence")
        _bands(bottom, curves[curves["sex"] == sex], "incidence")
        if len(seen := surveys[surveys["sex"] == sex]):
            gaps = seen[["prevalence_low", "prevalence_high"]].sub(
                seen["prevalence"], axis=0
            )
            look = {"fmt": "o", "color": style.BLACK, "capsize": 3, "linewidth": 1.2}
            top.errorbar(
                seen["year"], seen["prevalence"], gaps.abs().T, label="Natsal", **look
            )
        top.set_title(sex.title())
        bottom.set_xlabel("Year")
    axes[0, 0].set(ylabel="Prevalence", ylim=0)
    axes[1, 0].set(ylabel="Infections a year per 100", ylim=0)
    style.percent(axes[0, 0].yaxis)
    style.ticks(axes[1, 0].yaxis, "{:.4g}", 100)
    return _with_legend(figure)


def disagreement(by_source: Mapping[str, pd.DataFrame]) -> Figure:
    """Each source's relative change in prevalence, with its interval."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 2.4), sharex=True, sharey=True)
    for axis, sex in zip(axes, style.SEXES, strict=True):
        axis.axvline(0, color=style.GREY, linewidth=1)
        for place, (source, table) in enumerate(by_source.items()):
            row = table.loc[sex]
            colour = _LOOKS[source]["color"] if source in _LOOKS else style.BLACK
            axis.hlines(place, row["low"], row["high"], colour, linewidth=2)
            axis.plot(row["change"], place, _MARKERS.get(source, "o"), color=colour)
        axis.set(title=sex.title(), xlabel="Relative change")
    axes[0].set_yticks(range(len(by_source)), [LABELS[source] for source in by_source])
    axes[0].set_ylim(len(by_source) - 0.5, -0.5)
    style.percent(axes[0].xaxis)
    return figure


def walk(by_sex: Mapping[str, pd.DataFrame], fitted: pd.DataFrame) -> Figure:
    """The level and the trend after each swap, and in the pathway method's own fit."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 4), sharey=True)
    labels = ["Steady-state method", *(f"+ {swap}" for swap in SWAPS), "Pathway method"]
    places = np.arange(len(labels))
    for sex, steps in by_sex.items():
        look = style.marked_line(sex) | {"linewidth": 1.2, "label": sex.title()}
        left.plot([*steps["level"], fitted.loc[sex, "after"]], places, **look)
        right.plot([*steps["trend"] - 1, fitted.loc[sex, "change"]], places, **look)
    left.set_yticks(places, labels)
    left.invert_yaxis()
    left.set(xlabel=f"Prevalence in {AFTER}", xlim=0)
    right.set(xlabel=f"Relative change, {BEFORE} to {AFTER}")
    right.axvline(0, color=style.GREY, linewidth=1)
    style.percent(left.xaxis)
    style.percent(right.xaxis)
    return _with_legend(figure)


def effects(by_sex: Mapping[str, pd.DataFrame]) -> Figure:
    """Each swap's effect alone, and its range over all mixtures of the others."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.8), sharey=True)
    titles = [f"Prevalence in {AFTER}", f"Ratio of {AFTER} to {BEFORE}"]
    for axis, measure, title in zip(axes, MEASURES, titles, strict=True):
        axis.axvline(1, color=style.GREY, linewidth=1)
        for shift, (sex, table) in zip((-0.16, 0.16), by_sex.items(), strict=True):
            rows, places = table.xs(measure), np.arange(len(SWAPS)) + shift
            look = style.points(sex)
            axis.hlines(places, rows["least"], rows["most"], look["color"], lw=4, alpha=0.4)
            axis.plot(rows["alone"], places, label=sex.title(), **look)
        axis.set(title=title, xlabel="Multiplied by", xscale="log")
        _factors(axis.xaxis)
    axes[0].set_yticks(range(len(SWAPS)), SWAPS)
    axes[0].invert_yaxis()
    return _with_legend(figure)


def against_truth(scored: pd.DataFrame, areas: Sequence[str]) -> Figure:
    """Both methods beside the true prevalence, a column for each world."""
    figure, axes = plt.subplots(
        2, len(areas), figsize=(style.WIDTH, 5), sharex=True, sharey=True
    )
    for row, sex in zip(axes, style.SEXES, strict=True):
        for axis, area in zip(row, areas, strict=True):
            rows = scored[(scored["sex"] == sex) & (scored["area"] == area)]
            _bands(axis, rows, "prevalence")
            truth = rows.drop_duplicates("year")
            axis.plot(truth["year"], truth["truth"], "k.:", label="Truth", linewidth=1.2)
            axis.set_title(f"{sex.title()}, {area[0].lower()}{area[1:]}")
        row[0].set_ylabel("Prevalence")
    axes[0, 0].set_ylim(0)
    axes[1, len(areas) // 2].set_xlabel("Year")
    style.percent(axes[0, 0].yaxis)
    return _with_legend(figure)


def bias(
    measured: pd.DataFrame,
    targeting: Sequence[float],
    predicted: pd.DataFrame | None = None,
) -> Figure:
    """Bias in the level and the trend against η, with any prediction as dotted lines."""
    figure, axes = plt.subplots(2, 2, figsize=(style.WIDTH, 5), sharex=True, sharey="row")
    areas = [cross_test.name(ratio) for ratio in targeting]
    titles = [f"Level in {cross_test.LAST}", f"Trend since {cross_test.FIRST}"]
    for row, measure, title in zip(axes, MEASURES, titles, strict=True):
        for axis, sex in zip(row, style.SEXES, strict=True):
            axis.axhline(1, color=style.GREY, linewidth=1)
            for method, marker in _MARKERS.items():
                found = measured.loc[(method, sex), measure][areas]
                look = _LOOKS[method] | {"marker": marker, "label": LABELS[method]}
                axis.plot(targeting, found, **look)
                if predicted is not None:
                    expected = predicted.loc[(method, sex), measure][areas]
                    dotted = _LOOKS[method] | {"linestyle": ":", "label": "Its formula"}
                    axis.plot(targeting, expected, **dotted)
        row[0].set(ylabel=f"{title}:\nestimate over truth", yscale="log")
        _factors(row[0].yaxis)
    for (top, bottom), sex in zip(axes.T, style.SEXES, strict=True):
        top.set_title(sex.title())
        bottom.set_xlabel("Targeting, η")
    return _with_legend(figure)


def _bands(axis: Axes, curves: pd.DataFrame, measure: str) -> None:
    for method, rows in curves.groupby("method", sort=False):
        years, look = rows["year"], _LOOKS[method]
        low, high = rows[f"{measure}_low"], rows[f"{measure}_high"]
        axis.fill_between(years, low, high, color=look["color"], alpha=0.17, linewidth=0)
        axis.plot(years, rows[measure], label=LABELS[method], **look)
    _years(axis.xaxis)


def _years(axis: Axis) -> None:
    axis.set_major_locator(MultipleLocator(5))


def _factors(axis: Axis) -> None:
    """Plain numbers on a logarithmic axis, more of them if its span is short."""
    low, high = axis.get_view_interval()
    marks = (1, 2, 5) if high / low > 6 else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=marks))
    axis.set_minor_locator(NullLocator())
    style.ticks(axis, "{:.3g}")


def _with_legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels))
    return figure
