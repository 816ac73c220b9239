"""The model's diagram, and the figures of what it makes of one place's counts."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from chlamydia_book import diagram, style
from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval


def flow_diagram() -> Figure:
    """Two routes to a diagnosis."""
    figure = plt.figure(figsize=(style.WIDTH, 2.7), layout="none")
    axis = figure.add_axes((0.01, 0.01, 0.98, 0.98))
    diagram.canvas(axis, 10, 4)
    new = diagram.box(axis, (1.1, 2.4), "New\ninfections, $I$", style.GREY)
    infected = diagram.box(axis, (4.7, 1.9), "Infected and\nunaware, $P$", style.VERMILLION)
    found = diagram.box(axis, (8.8, 2.4), "Diagnoses,\n$D$")
    diagram.arrow(axis, new, found, "come to care at once, $q$", bend=-0.22, offset=(0, 58))
    diagram.arrow(axis, new, infected, "$1 - q$", offset=(-4, -12))
    diagram.arrow(axis, infected, found, "screened, $h$", offset=(8, -14))
    diagram.arrow(axis, infected, (4.7, 0.2), r"clear, $\gamma$", offset=(30, -16))
    return figure


def band(axis: Axes, years: Array, draws: Array, series: int, label: str) -> None:
    """The median and 95% interval of draws that have a line for each year."""
    middle, low, high = interval(draws[:, ~np.isnan(draws).any(axis=0)])
    look = style.line(series)
    axis.fill_between(years, low, high, color=look["color"], alpha=0.18, linewidth=0)
    axis.plot(years, middle, label=label, **look)
    axis.xaxis.set_major_locator(MaxNLocator(4, integer=True))


def survey_gain(
    years: Array, truth: Array, draws: Mapping[str, Array], survey: tuple[int, float]
) -> Figure:
    """Level and change in one series, for each labelled set of draws."""
    figure, (level, change) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.5))
    for series, (label, values) in enumerate(draws.items()):
        band(level, years, values, 2 * series, label)
        band(change, years, values / values[0], 2 * series, "")
    level.plot(years, truth, ".", color=style.BLACK, label="Truth")
    change.plot(years, truth / truth[0], ".", color=style.BLACK)
    level.plot(
        *survey, "D", color=style.ORANGE, markeredgecolor=style.BLACK, label="Survey"
    )
    level.set(title="Prevalence", ylim=0)
    change.set(title=f"Prevalence against that of {years[0]}")
    style.percent(level.yaxis)
    style.ticks(change.yaxis, "×{:g}")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def country(
    counts: pd.DataFrame, ratios: Mapping[str, Mapping[str, Array]], base: int
) -> Figure:
    """By sex: the counts, and each method's prevalence, all against those of the year `base`."""
    figure, axes = plt.subplots(
        2, 2, figsize=(style.WIDTH, 5.4), sharex=True, sharey="row", height_ratios=[2, 3]
    )
    for sex, (top, bottom) in zip(style.SEXES, axes.T, strict=True):
        rows = counts[counts["sex"] == sex].set_index("year")
        for series, name in ((2, "tests"), (3, "diagnoses")):
            rate = rows[name] / rows["population"]
            top.plot(
                rate / rate[base], label=name.capitalize(), **style.marked_line(series)
            )
        for series, (method, by_sex) in enumerate(ratios.items()):
            band(bottom, rows.index.to_numpy(), by_sex[sex], series, method)
        top.set_title(f"{sex.capitalize()}: counts per head")
        bottom.set_title(f"{sex.capitalize()}: prevalence")
        for axis in (top, bottom):
            axis.axhline(1, color=style.GREY, linewidth=0.8, linestyle="-")
            style.ticks(axis.yaxis, "×{:.3g}")
    for axis in axes[:, 0]:
        axis.set_ylabel(f"Against {base}")
        axis.legend(loc="lower left")
    return figure


def shocks(
    factors: Array,
    changes: Mapping[str, Mapping[str, Array]],
    expected: Mapping[str, Array],
) -> Figure:
    """By sex, a year's change in prevalence against its change in targeting."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.5), sharey=True)
    for sex, axis in zip(style.SEXES, axes, strict=True):
        axis.axvspan(
            *interval(expected[sex])[1:], color=style.PALE, label="The prior's 95%"
        )
        for series, (label, ratio) in enumerate(changes[sex].items()):
            axis.plot(factors, ratio, label=label, **style.line(2 * series))
        axis.axhline(1, color=style.GREY, linewidth=0.8, linestyle="-")
        axis.set(title=sex.capitalize(), xscale="log", xlabel="Change in targeting")
        axis.set(xticks=[0.5, 0.7, 1, 1.4, 2], xlim=factors[[0, -1]])
        axis.xaxis.set_minor_locator(NullLocator())
        style.ticks(axis.xaxis, "×{:g}")
        style.ticks(axis.yaxis, "×{:.3g}")
    axes[0].set_ylabel("Change in prevalence")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
