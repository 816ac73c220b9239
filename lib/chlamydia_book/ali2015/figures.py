"""The figures of the data, the model and its results."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chlamydia_book import diagram, style
from chlamydia_book.ali2015 import paper, positivity
from chlamydia_book.ali2015.counts import Band, Counts
from chlamydia_book.ali2015.draws import ALL_AGES, Draws
from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval

NUTS, PUBLISHED = "NUTS", "Published sampler"
COLOURS = {NUTS: style.GREEN, PUBLISHED: style.PURPLE}
DOT: dict[str, Any] = {"color": style.BLACK, "marker": "o", "ms": 3, "linestyle": "none"}

Fits = Mapping[str, Draws]
Measure = Callable[[Draws, str, Band], Array]


def answer(draws: Draws, with_paper: bool) -> Figure:
    """All infections and all counted notifications, and the paper's totals if they apply."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.9))
    years = draws.counts.years
    limits = interval(draws.total("infections"))
    band(axis, years, limits, "Infections: our estimate", COLOURS[NUTS])
    if with_paper:
        printed = pd.DataFrame(paper.TOTALS.T, columns=["value", "low", "high"])
        error_bars(axis, [years[0], years[-1]], printed, "Infections: the paper's")
    seen = draws.counts.total("diagnoses", ALL_AGES).sum(axis=1)
    if np.isfinite(seen).any():
        axis.plot(years, seen, ms=4, label="Notifications counted", **style.marked_line(1))
    axis.set_ylabel("Number a year")
    year_axis(axis, years, 7)
    count_axis(axis)
    return finished(figure)


def surveillance(counts: Counts) -> Figure:
    """Figure S1."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3))
    ages = paper.ADULTS if counts.spans(paper.ADULTS) else ALL_AGES
    titles = {"diagnoses": "Notifications", "tests": "Tests"}
    for axis, (kind, title) in zip(axes, titles.items(), strict=True):
        for sex, values in zip(counts.sexes, counts.total(kind, ages).T, strict=True):
            axis.plot(
                counts.years, values, label=sex.capitalize(), **style.marked_line(sex)
            )
        axis.set(title=f"{title} a year", ylim=(0, None))
        year_axis(axis, counts.years)
        count_axis(axis)
    axes[0].legend()
    return figure


def tree() -> Figure:
    """Figure 1."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.9))
    diagram.canvas(axis, 10, 6)
    everyone = diagram.box(axis, (0.55, 2.9), "Age\nband")
    notified = diagram.box(axis, (9.3, 3.2), "Notified", style.GREEN)
    rows = [
        (5.4, "Infected,\nsymptoms", "$p(1-a)$", "$vw$", "$e$", style.VERMILLION, (-28, 6)),
        (3.2, "Infected,\nno symptoms", "$pa$", "$s$", "$e$", style.VERMILLION, (-10, 9)),
        (1.1, "Not\ninfected", "$1-p$", "$s$", "$f$", style.BLUE, (-18, -8)),
    ]
    for height, label, entering, tested_by, positive_by, colour, offset in rows:
        state, tested, positive = (
            diagram.box(axis, (x, height), text, colour)
            for x, text in [(2.9, label), (5.2, "Tested"), (7.2, "Positive")]
        )
        diagram.arrow(axis, everyone, state, entering, offset=offset)
        diagram.arrow(axis, state, tested, tested_by, offset=(6, 9))
        diagram.arrow(axis, tested, positive, positive_by)
        diagram.arrow(axis, positive, notified, "$r$", offset=(3, 10))
        for source, text in [
            (state, "not tested"),
            (tested, "negative"),
            (positive, "not reported"),
        ]:
            place = (source.get_position()[0], height - 0.9)
            axis.text(*place, text, color=style.GREY, ha="center", va="top")
            diagram.arrow(axis, source, place, color=style.GREY)
    return figure


def positivity_contours(counts: Counts) -> Figure:
    """Figure S2, with the points of the first of the paper's groups."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.6), sharey=True)
    group = paper.groups(counts, paper.FIGURE_GROUPS)[0]
    tests, diagnoses = (counts.total(kind, group) for kind in ("tests", "diagnoses"))
    tests[tests == 0] = np.nan
    rates = tests / (counts.population @ counts.members([group])[0])
    scale = positivity.PREVALENCE_PER_INFECTION
    grid = np.linspace(0, np.nanmax([0.25, *(1.05 * rates.ravel())]), 200)
    for axis, sex in zip(axes, style.SEXES, strict=True):
        constants = positivity.CONSTANTS[sex]
        for level in np.arange(1, 7) * 0.05:
            curve = scale * positivity.contour(level, grid, constants)
            axis.plot(grid, curve, color=style.GREY, linestyle="-", linewidth=0.8)
            last = np.flatnonzero(curve < 0.071)[-5]
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            axis.text(
                grid[last], curve[last], f"{level:.0%}", ha="right", size=9, bbox=backing
            )
        if sex in counts.sexes:
            place = counts.sexes.index(sex)
            shares = diagnoses[:, place] / tests[:, place]
            heights = scale * positivity.contour(shares, rates[:, place], constants)
            axis.plot(rates[:, place], heights, **style.points(sex))
        axis.set(title=f"{sex.capitalize()} {group}", xlabel="Tests per person a year")
        axis.set(xlim=(0, grid[-1]), ylim=(0, 0.075))
        style.percent(axis.xaxis)
        style.percent(axis.yaxis)
    axes[0].set_ylabel("Prevalence")
    return figure


def prior_paths(prior: Draws) -> Figure:
    """Incidence in one group, a line for each draw."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.6))
    counts = prior.counts
    sex, group = counts.sexes[-1], paper.groups(counts, paper.FIGURE_GROUPS)[0]
    years, paths = drawable(counts.years, prior.incidence(sex, group).T)
    axis.semilogy(years, paths.T, color=style.GREY, linestyle="-", linewidth=0.9)
    axis.set(ylabel="Incidence a year", title=f"{sex.capitalize()} {group}")
    year_axis(axis, counts.years)
    style.percent(axis.yaxis)
    return figure


def calibration(fits: Fits) -> Figure:
    """Figures 2A and 2B."""
    rows: dict[str, Measure] = {
        "Notifications": lambda draws, *cell: draws.total("notifications", *cell),
        "Tests": lambda draws, *cell: draws.total("tests", *cell),
    }
    figure, panels = _panels(fits, rows, paper.FIGURE_GROUPS)
    counts = fits[NUTS].counts
    for (row, sex, group), axis in panels.items():
        seen = counts.total("tests" if row == "Tests" else "diagnoses", group)
        axis.plot(counts.years, seen[:, counts.sexes.index(sex)], label="Counted", **DOT)
        count_axis(axis)
    return finished(figure)


def prevalence(fits: Fits, survey: pd.DataFrame | None) -> Figure:
    """Figure 2C. `survey` is from `paper.survey_prevalence`."""
    figure, panels = _panels(fits, {"Prevalence": Draws.prevalence}, paper.SURVEY_GROUPS)
    for (_, sex, group), axis in panels.items():
        style.percent(axis.yaxis)
        if survey is not None:
            point = survey.loc[[(sex, str(group))]]
            error_bars(axis, [paper.SURVEY_YEAR], point, "ACCEPt survey")
    return finished(figure)


def incidence(fits: Fits) -> Figure:
    """Figure 3."""
    rows: dict[str, Measure] = {
        "New infections": lambda draws, *cell: draws.total("infections", *cell),
        "Incidence a year": Draws.incidence,
    }
    figure, panels = _panels(fits, rows, paper.FIGURE_GROUPS)
    for (row, *_), axis in panels.items():
        if row == "New infections":
            count_axis(axis)
        else:
            style.percent(axis.yaxis)
    return finished(figure)


def band(axis: Axes, years: Sequence[int], limits: Array, label: str, colour: str) -> None:
    """A median and the interval around it. The published sampler's is darker, and dashed."""
    places, (middle, low, high) = drawable(years, limits)
    dark = label.startswith(PUBLISHED)
    axis.fill_between(
        places, low, high, color=colour, alpha=0.5 if dark else 0.2, linewidth=0
    )
    axis.plot(places, middle, color=colour, ls="--" if dark else "-", lw=1.3, label=label)


def error_bars(axis: Axes, years: Sequence[int], rows: pd.DataFrame, label: str) -> None:
    """Points at `value`, with bars from `low` to `high` where those are in order."""
    usable = rows["low"] < rows["high"]
    axis.vlines(
        years, rows["low"].where(usable), rows["high"], color=style.BLACK, linewidth=1
    )
    axis.plot(years, rows["value"], label=label, **DOT)


def drawable(years: Sequence[int], values: Array) -> tuple[Array, Array]:
    """A single year is widened, as a line through one point cannot be seen."""
    if len(years) > 1:
        return np.array(years, float), values
    return years[0] + np.array([-0.3, 0.3]), values.repeat(2, axis=-1)


def year_axis(axis: Axes, years: Sequence[int], ticks: int = 5) -> None:
    """Whole years along the bottom."""
    axis.set_xlim(years[0] - 0.6, years[-1] + 0.6)
    axis.xaxis.set_major_locator(
        MaxNLocator(ticks, integer=True, min_n_ticks=1, steps=[1, 2, 5])
    )
    style.ticks(axis.xaxis, "{:.0f}")


def count_axis(axis: Axes) -> None:
    """Numbers of people up the side."""
    style.ticks(axis.yaxis, "{:,.10g}")


def finished(figure: Figure) -> Figure:
    """Start every panel at zero, and put the first one's legend beneath them all."""
    for axis in figure.axes:
        axis.autoscale_view()
    for axis in figure.axes:
        axis.set_ylim(bottom=0)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3)
    return figure


def _panels(
    fits: Fits, rows: Mapping[str, Measure], wanted: tuple[Band, ...]
) -> tuple[Figure, dict[tuple[str, str, Band], Axes]]:
    counts = fits[NUTS].counts
    columns = list(itertools.product(paper.groups(counts, wanted), counts.sexes))
    size = (style.WIDTH, 0.8 + 2 * len(rows))
    figure, axes = plt.subplots(
        len(rows), len(columns), figsize=size, sharex=True, sharey="row", squeeze=False
    )
    panels = {}
    for line, (row, measure) in zip(axes, rows.items(), strict=True):
        line[0].set_ylabel(row)
        for axis, top, (group, sex) in zip(line, axes[0], columns, strict=True):
            for label, draws in fits.items():
                limits = interval(measure(draws, sex, group))
                band(axis, counts.years, limits, label, COLOURS[label])
            top.set_title(f"{sex.capitalize()} {group}")
            year_axis(axis, counts.years, 3)
            panels[row, sex, group] = axis
    return figure, panels
