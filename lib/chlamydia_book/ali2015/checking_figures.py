"""Figures that check a fit: against a known truth, the paper, other samplers and other priors."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import stats

from chlamydia_book import style
from chlamydia_book.ali2015 import figures, paper
from chlamydia_book.ali2015.draws import Draws
from chlamydia_book.ali2015.figures import COLOURS, NUTS, PUBLISHED, Fits
from chlamydia_book.ali2015.priors import NAMES, PRINTED, RELAXED, Priors
from chlamydia_book.ali2015.reweighting import SHIFTED
from chlamydia_book.ali2015.tables import LABELS
from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval


def recovery(draws: Draws, truth: pd.DataFrame) -> Figure:
    """Each sex's infections, beside the `infections` of the table that was simulated."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 2.9), sharey=True)
    years = draws.counts.years
    for axis, (sex, rows) in zip(axes, truth.groupby("sex"), strict=True):
        limits = interval(draws.total("infections", sex))
        figures.band(axis, years, limits, NUTS, COLOURS[NUTS])
        axis.plot(
            years, rows.groupby("year")["infections"].sum(), label="Truth", **figures.DOT
        )
        axis.set_title(sex.capitalize())
        figures.year_axis(axis, years)
        figures.count_axis(axis)
    axes[0].set_ylabel("New infections")
    return figures.finished(figure)


def cell_by_cell(printed: pd.DataFrame, ours: Mapping[str, pd.DataFrame]) -> Figure:
    """Table 1 against tables from `table1.cells`. The first is drawn with its interval."""
    figure, axes = plt.subplots(2, 3, figsize=(style.WIDTH, 5), sharex=True)
    for axis, (key, rows) in zip(axes.flat, printed.groupby(["sex", "ages"]), strict=True):
        (label, first), *others = ours.items()
        figures.band(
            axis, paper.YEARS, first.loc[key].to_numpy().T, label, COLOURS[PUBLISHED]
        )
        for label, other in others:
            axis.plot(paper.YEARS, other.loc[key, "value"], label=label, **style.line(0))
        figures.error_bars(axis, paper.YEARS, rows, "Table 1")
        axis.set_title(" ".join(key).capitalize())
        figures.year_axis(axis, paper.YEARS, 3)
        style.ticks(axis.yaxis, "{:.3g}%")
    figure.supylabel("Incidence a year", size="medium")
    return figures.finished(figure)


def totals(limits: Mapping[str, Array], years: Sequence[int]) -> Figure:
    """For each method, the median and limits of infections (rows) in two years (columns)."""
    size = (style.WIDTH, 1 + 0.32 * len(limits))
    figure, axes = plt.subplots(1, 2, figsize=size, sharey=True)
    for column, (axis, year) in enumerate(zip(axes, years, strict=True)):
        for row, (label, values) in enumerate(limits.items()):
            middle, low, high = values[:, column]
            colour = COLOURS.get(label, style.GREY)
            axis.hlines(row, low, high, color=colour, linewidth=2)
            axis.plot(middle, row, "o", color=colour)
        axis.set(title=str(year), xlabel="New infections")
        axis.xaxis.set_major_locator(MaxNLocator(4))
        style.ticks(axis.xaxis, "{:,.10g}")
    axes[0].set_yticks(range(len(limits)), list(limits))
    axes[0].set_ylim(len(limits) - 0.5, -0.5)
    return figure


def densities(fits: Fits, priors: Priors) -> Figure:
    """Figure S3."""
    figure, axes = plt.subplots(3, 3, figsize=(style.WIDTH, 4.9))
    for axis, name in zip(axes.flat, NAMES, strict=True):
        axis.set(title=LABELS[name], yticks=[], ylim=(0, 1.05))
        axis.title.set_fontsize(10)
        axis.spines["left"].set_visible(False)
        prior = priors.constants[name]
        if not isinstance(prior, tuple):
            axis.text(0.5, 0.5, f"Held at {prior:g}", ha="center")
            axis.set_xticks([])
            continue
        others = {}
        if PUBLISHED in fits:
            others = dict.fromkeys(SHIFTED.get(name, ()), ("Shifted priors", ":"))
            others |= (
                {RELAXED[name]: ("Relaxed prior", "--")}
                if RELAXED[name] != PRINTED[name]
                else {}
            )
        ends = [stats.beta.ppf([0.001, 0.999], *shapes) for shapes in (prior, *others)]
        ends += [draws.constants[name].quantile([0.001, 0.999]) for draws in fits.values()]
        grid = np.linspace(np.min(ends), np.max(ends), 200)
        height = _peaked(stats.beta.pdf(grid, *prior))
        axis.fill_between(grid, height, color=style.PALE, label="Prior")
        for shapes, (label, dashes) in others.items():
            height = _peaked(stats.beta.pdf(grid, *shapes))
            axis.plot(grid, height, color=style.GREY, ls=dashes, lw=0.9, label=label)
        for (label, draws), dashes in zip(fits.items(), ["-", "-."], strict=False):
            if draws.constants[name].nunique() > 1:
                height = _peaked(stats.gaussian_kde(draws.constants[name])(grid))
                axis.plot(grid, height, color=COLOURS[label], ls=dashes, label=label)
        axis.xaxis.set_major_locator(MaxNLocator(3))
    lines = {
        line.get_label(): line
        for a in axes.flat
        for line in a.get_legend_handles_labels()[0]
    }
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=5)
    return figure


def narrowing(
    published: pd.DataFrame, valid: Sequence[pd.DataFrame], priors: Priors
) -> Figure:
    """The particles' spread in two constants, round by round."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.2), sharey=True)
    for axis, name in zip(axes, ["natural_clearance", "asymptomatic_women"], strict=True):
        spread = priors.spreads()[name]
        for number, rounds in enumerate(valid):
            label = None if number else "Valid ABC, each run"
            axis.plot(
                rounds["tolerance"],
                rounds[name] / spread,
                "-",
                color=style.GREY,
                lw=0.9,
                label=label,
            )
        look = {"color": COLOURS[PUBLISHED], "linestyle": "--", "label": PUBLISHED}
        axis.plot(published["tolerance"], published[name] / spread, **look)
        axis.set(title=LABELS[name], xscale="log", xlabel="Tolerance: mean error allowed")
        axis.set_xticks([3, 1, 0.3, 0.1, 0.05])
        axis.minorticks_off()
        axis.invert_xaxis()
        style.percent(axis.xaxis)
    axes[0].set_ylabel("Particles' SD over prior's SD")
    return figures.finished(figure)


def shifted_priors(panels: Mapping[str, Sequence[Draws]]) -> Figure:
    """Figure S4. A row has one set of draws, or two: under a lower and a higher prior.

    Each group has a column to itself. The two bands of a panel nearly coincide, so the second
    is drawn as an outline.
    """
    cells = list(itertools.product(paper.SURVEY_GROUPS, style.SEXES))
    size = (style.WIDTH, 0.9 + 1.35 * len(panels))
    figure, axes = plt.subplots(len(panels), len(cells), figsize=size, squeeze=False)
    looks: dict[str, dict[str, Any]] = {
        "Printed priors": {"color": style.GREY, "alpha": 0.5, "linewidth": 0},
        "Lower prior": {"color": style.SKY, "linewidth": 0},
        "Higher prior": {
            "facecolor": "none",
            "edgecolor": style.VERMILLION,
            "hatch": "////",
        },
    }
    bands = {}
    for line, (title, parts) in zip(axes, panels.items(), strict=True):
        line[0].set_ylabel(title.replace(": ", ":\n"), size=9)
        labels = list(looks)[len(parts) - 1 :]
        for axis, top, (group, sex) in zip(line, axes[0], cells, strict=True):
            for label, draws in zip(labels, parts, strict=False):
                limits = interval(draws.prevalence(sex, group))
                years, (_, low, high) = figures.drawable(draws.counts.years, limits)
                bands[label] = axis.fill_between(years, low, high, **looks[label])
            top.set_title(f"{sex.capitalize()} {group}")
            figures.year_axis(axis, parts[0].counts.years, 3)
            axis.tick_params(labelsize=9, labelbottom=line[0] is axes[-1, 0])
            axis.yaxis.set_major_locator(MaxNLocator(3))
            style.percent(axis.yaxis)
    for column in axes.T:
        ends = [axis.get_ylim() for axis in column]
        for axis in column:
            axis.set_ylim(np.min(ends), np.max(ends))
    figure.supylabel("Prevalence", size="medium")
    figure.legend(bands.values(), bands, loc="outside lower center", ncols=3)
    return figure


def extension(modes: Mapping[str, Draws]) -> Figure:
    """Infections, and infections for each notification, at the mode of each fit."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.2))
    for series, (label, mode) in enumerate(modes.items()):
        infections = mode.total("infections")
        ratio = infections / mode.total("notifications")
        for axis, values in zip(axes, [infections, ratio], strict=True):
            axis.plot(
                mode.counts.years, values, ms=3, label=label, **style.marked_line(series)
            )
    years = max((mode.counts.years for mode in modes.values()), key=len)
    for axis, title in zip(
        axes, ["New infections", "Infections per notification"], strict=True
    ):
        axis.set_title(title)
        figures.year_axis(axis, years)
        figures.count_axis(axis)
    return figures.finished(figure)


def _peaked(values: Array) -> Array:
    return values / values[np.isfinite(values)].max()
