"""The chapter's figures."""

from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chlamydia_book import diagram, style
from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.equilibrium import reproduction_number
from chlamydia_book.dorey2012.fitting import Survey
from chlamydia_book.dorey2012.model import Inputs
from chlamydia_book.dorey2012.population import ACTIVITIES, BANDS, SEXES, SURVEYED
from chlamydia_book.dorey2012.scenarios import END_OF_2010, Variations

RETRACTED: dict[str, Any] = {
    "color": style.BLACK,
    "marker": "X",
    "markersize": 8,
    "linestyle": "none",
}
WARNING = "A reconstruction of a retracted model: not evidence about screening"


def testing(yearly: pd.DataFrame) -> Figure:
    """Coverage, positivity and diagnoses, from Tables B1 to B3."""
    figure, axes = plt.subplots(1, 3, figsize=(style.WIDTH, 2.9))
    titles = {
        "coverage": "Tested in the year",
        "positivity": "Positive, of those tested",
        "diagnoses": "Diagnosed in the year",
    }
    for axis, (name, title) in zip(axes, titles.items(), strict=True):
        for sex in SEXES:
            axis.plot(yearly[name][sex], label=sex.capitalize(), **style.line(sex))
        axis.set(title=title, xlabel="Year beginning", ylim=(0, None))
        axis.set_xticks([2000, 2005, 2010])
        style.percent(axis.yaxis)
    axes[0].legend()
    return figure


def flow_diagram() -> Figure:
    """The three states of a cohort."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.3))
    diagram.canvas(axis, 10, 5)
    susceptible = diagram.box(axis, (1.5, 3.7), "$S$\nsusceptible")
    infected = diagram.box(axis, (8.5, 3.7), "$I$\ninfected", style.VERMILLION)
    treated = diagram.box(axis, (5, 0.7), "$T$\nbeing treated", style.GREEN)
    for start, end, label, offset in [
        (susceptible, infected, r"infected, $(1-\phi)\lambda S$", (0, 30)),
        (infected, susceptible, "clears, $I/D$", (0, -9)),
        (susceptible, treated, "seeks treatment,\n" r"$\phi\lambda S$", (56, 13)),
        (treated, susceptible, r"cured, $\rho T$", (-44, -15)),
        (infected, treated, "tested or traced,\n" r"$\tau$", (62, -17)),
        (treated, infected, "not cured,\n" r"$(1-\rho)T$", (-46, 13)),
    ]:
        diagram.arrow(axis, start, end, label, bend=-0.1, offset=offset)
    return figure


def fit(survey: Survey, prevalence: Array) -> Figure:
    """Figure A1."""
    figure, axes = plt.subplots(3, 2, sharex=True, sharey="row", figsize=(style.WIDTH, 5.4))
    observed, (low, high) = survey.positive / survey.tested, survey.interval()
    for (row, column), axis in np.ndenumerate(axes):
        sex, activity = SEXES[column], len(ACTIVITIES) - 1 - row
        cell = (column, slice(None), activity)
        errors = [observed[cell] - low[cell], high[cell] - observed[cell]]
        look = {"color": style.GREY, "marker": "s", "linestyle": "none", "clip_on": False}
        axis.errorbar(BANDS[SURVEYED], observed[cell], errors, label="Natsal-2", **look)
        axis.plot(prevalence[cell][SURVEYED], label="Best fit", **style.marked_line(sex))
        axis.set_title(f"{sex.capitalize()}, {ACTIVITIES[activity]} activity")
        style.percent(axis.yaxis)
    for axis in axes[:, 0]:
        axis.set(ylabel="Prevalence", ylim=(0, None))
    for axis in axes[-1]:
        axis.set_xlabel("Age (years)")
        axis.legend()
    return figure


def draws(samples: Iterable[Inputs]) -> Figure:
    """Accepted draws, in both systems of coordinates."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.2))
    for index, sample in enumerate(samples):
        look = style.points(index) | {"alpha": 0.6, "markersize": 4}
        label = f"{sample.duration_months:g} months"
        left.plot(sample.activity_scaling, sample.transmission_rate, label=label, **look)
        right.plot(sample.activity_scaling, reproduction_number(sample), **look)
    right.axhline(1, color=style.GREY, linestyle=":")
    left.set(ylabel=r"Transmission rate, $\beta$", ylim=(0, None))
    right.set(ylabel="Reproduction number, $R$")
    for axis in (left, right):
        axis.set_xlabel(r"Activity scaling, $\alpha$")
    left.legend()
    return figure


def partners(variations: Variations) -> Figure:
    """Figure A2."""
    figure, axes = plt.subplots(1, 2, sharey=True, figsize=(style.WIDTH, 3.5))
    titles = [r"(a) Cases with partners traced, $\chi$", r"(b) Others reinfected, $\omega$"]
    for axis, title, levels in zip(axes, titles, variations.paths.values(), strict=True):
        for index, (level, paths) in enumerate(levels.items()):
            median = np.median(paths, axis=0)[: END_OF_2010 + 1]
            axis.plot(_years(median), median, label=f"{level:.0%}", **style.line(index))
        axis.set_title(title)
        axis.legend(loc="lower left")
    for axis in axes:
        _time_axes(axis)
    axes[1].set_ylabel("")
    _warn(figure)
    return figure


def history(paths: Array, scaled: Array, retracted: Mapping[int, list[float]]) -> Figure:
    """Figure A3 or its counterpart, from paths by projection, draw and month.

    `scaled` is one calibrated path. `retracted` gives, by month, a published prevalence
    alone or followed by its quartiles.
    """
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.8))
    years = _years(scaled)
    parts = [
        ("Ours, then A: sustained testing", slice(None)),
        ("Ours, B: increased testing", slice(END_OF_2010, None)),
    ]
    for index, (label, months) in enumerate(parts):
        low, median, high = np.quantile(paths[index], [0.25, 0.5, 0.75], axis=0)[:, months]
        axis.fill_between(
            years[months], low, high, color=style.COLOURS[index], alpha=0.15, lw=0
        )
        axis.plot(years[months], median, label=label, **style.line(index))
    axis.plot(years, scaled, label="Ours, scaled (a calibration)", **style.line(2))
    for index, (month, (value, *quartiles)) in enumerate(retracted.items()):
        errors = np.abs(np.array(quartiles) - value)[:, None] if quartiles else None
        label = "" if index else "Published, and retracted"
        axis.errorbar(years[month], value, errors, label=label, capsize=4, **RETRACTED)
    axis.axvline(years[END_OF_2010], color=style.GREY, linestyle=":", linewidth=1)
    _time_axes(axis)
    figure.legend(loc="outside lower center", ncols=2)
    _warn(figure)
    return figure


def readings(table: pd.DataFrame, retracted: Mapping[int, tuple[float, float]]) -> Figure:
    """A panel of readings for each duration, with any published prevalence and reduction."""
    durations = table["duration_months"].unique()
    figure, (axes,) = plt.subplots(
        1, len(durations), sharex=True, sharey=True, squeeze=False
    )
    kinds = {
        "structure": ("Another input or equation", style.points(0) | {"alpha": 0.5}),
        "testing": ("Another reading of testing", style.points(1)),
        "base": ("This page's reading", style.points(2) | {"markersize": 7}),
    }
    for axis, duration in zip(axes, durations, strict=True):
        for kind, (label, look) in kinds.items():
            rows = table[(table["duration_months"] == duration) & (table["kind"] == kind)]
            axis.plot(
                rows["prevalence_2000_pct"], rows["reduction_pct"], label=label, **look
            )
        if duration in retracted:
            axis.plot(*retracted[duration], label="Published, and retracted", **RETRACTED)
        axis.set(title=f"Infections last {duration:g} months", xlabel="Prevalence in 2000")
        style.ticks(axis.xaxis, "{:g}%")
    axes[0].set(ylabel="Fall in prevalence by 2010/11", ylim=(0, 104))
    style.ticks(axes[0].yaxis, "{:g}%")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    _warn(figure)
    return figure


def opening(paths: Array, retracted: Mapping[int, list[float]]) -> Figure:
    """Our prevalence up to 2010/11, from paths by draw and month, beside any published points."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3))
    low, median, high = np.quantile(paths[:, : END_OF_2010 + 1], [0.25, 0.5, 0.75], axis=0)
    years = _years(median)
    axis.fill_between(years, low, high, color=style.BLUE, alpha=0.15, lw=0)
    axis.plot(years, median, label="Our reconstruction", **style.line(0))
    if retracted:
        values = [value for value, *_ in retracted.values()]
        axis.plot(
            years[list(retracted)], values, label="Published, and retracted", **RETRACTED
        )
    _time_axes(axis)
    axis.legend(loc="lower left")
    _warn(figure)
    return figure


def _years(path: Array) -> Array:
    """Month 0 is April 2000, when the year 2000/1 begins."""
    return 2000.25 + np.arange(len(path)) / 12


def _time_axes(axis: Axes) -> None:
    axis.set(xlabel="Year", ylabel="Prevalence at ages 16 to 24", ylim=(0, None))
    axis.locator_params(axis="x", integer=True, nbins=8)
    style.percent(axis.yaxis)


def _warn(figure: Figure) -> None:
    """Say what the figure is on the figure itself, which may be copied without its caption."""
    figure.suptitle(WARNING, fontsize=9.5, color=style.GREY, style="italic")
