"""The chapter's figures. A `run` has a first axis of equally weighted posterior draws."""

import math
from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chlamydia_book import diagram, style
from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.observations import BANDS, SURVEY_INDEX, SURVEYS, YEARS, Study
from chlamydia_book.smid2018.population import AGES, SEXES
from chlamydia_book.smid2018.summaries import band, wilson, young


def opening(paths: Mapping[str, Array], surveyed: Array) -> Figure:
    """Prevalence by year in each named run, and the surveys' estimates with their limits."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.2))
    for index, (label, path) in enumerate(paths.items()):
        axis.plot(
            YEARS, path, label=label, **style.line(index + 2)
        )  # as in `counterfactual`
    share, low, high = surveyed
    years = YEARS[SURVEY_INDEX]
    axis.vlines(years, low, high, color=style.BLACK, linewidth=1.2)
    axis.plot(
        years, share, color=style.BLACK, marker="o", linestyle="none", label="Surveys"
    )
    axis.set(xlabel="Year", title="Prevalence in women aged 18 to 24", ylim=(0, None))
    style.percent(axis.yaxis)
    figure.legend(loc="outside right center")
    return figure


def testing(study: Study) -> Figure:
    """The tests that drive the model."""
    figure, axes = _by_sex("Tests per 100 people a year", 3.3)
    for sex, axis in enumerate(axes):
        for index, label in enumerate(BANDS):
            axis.plot(
                YEARS, 100 * study.tests[:, sex, index], label=label, **style.line(index)
            )
    axes[0].set_ylim(bottom=0)
    axes[0].legend(title="Age", loc="upper left")
    return figure


def flow_diagram() -> Figure:
    """Figure 1."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.9))
    diagram.canvas(axis, 10, 6)
    never = diagram.box(axis, (0.9, 3), "$S$\nsusceptible")
    immune = diagram.box(axis, (5.5, 3), "$R$\npartly immune", style.GREEN)
    stages = [
        (never, 3.2, "I", "first", r"\lambda"),
        (immune, 8.8, "Y", "repeat", r"(1-\kappa)\lambda"),
    ]
    for source, x, letter, order, force in stages:
        silent, symptomatic = (
            diagram.box(
                axis, (x, y), f"${letter}^{mark}$\n{order}, {kind}", style.VERMILLION
            )
            for y, mark, kind in [(5.3, "A", "silent"), (0.7, "S", "symptoms")]
        )
        away, back = 16 + 1.6 * len(force), 22
        cure = r"e\chi^A" if source is never else r"\gamma + e\chi^A"
        diagram.arrow(
            axis, source, silent, f"$(1-q){force}$", bend=-0.18, offset=(-away - 12, 22)
        )
        diagram.arrow(
            axis,
            silent,
            source,
            f"${cure}$",
            bend=-0.18,
            offset=(back + len(cure), -22),
            linestyle="--",
        )
        diagram.arrow(
            axis, source, symptomatic, f"$q{force}$", bend=0.18, offset=(-away, -22)
        )
        diagram.arrow(
            axis,
            symptomatic,
            source,
            r"$e\chi^S$",
            bend=0.18,
            offset=(back + 8, 24),
            linestyle="--",
        )
        if source is never:
            diagram.arrow(axis, silent, immune, r"$\gamma$", offset=(8, 8), linestyle="--")
    return figure


def one_group(screening: Array, curves: Mapping[float, Array]) -> Figure:
    """Equilibrium prevalence against the rate of cure by screening, for several κ."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.8))
    for index, (immunity, values) in enumerate(curves.items()):
        axis.plot(screening, values, label=rf"$\kappa$ = {immunity:g}", **style.line(index))
    axis.set(xlabel="Rate of cure by screening, $s$ (per year)", ylabel="Prevalence")
    style.percent(axis.yaxis)
    axis.legend()
    return figure


def intervals(table: pd.DataFrame, height: float) -> Figure:
    """Means and intervals, from columns panel, row, series, mean, low and high."""
    panels, rows, series = (list(table[key].unique()) for key in ("panel", "row", "series"))
    columns = min(len(panels), 4)
    figure, axes = plt.subplots(
        math.ceil(len(panels) / columns),
        columns,
        figsize=(style.WIDTH, height),
        sharey=True,
    )
    for spare in axes.flat[len(panels) :]:
        spare.remove()
    keys = {}
    for (panel, name), part in table.groupby(["panel", "series"], sort=False):
        axis, index = axes.flat[panels.index(panel)], series.index(name)
        places = part["row"].map(rows.index) + 0.26 * (index - (len(series) - 1) / 2)
        axis.hlines(places, part["low"], part["high"], color=style.COLOURS[index])
        (keys[name],) = axis.plot(part["mean"], places, **style.points(index))
        axis.set_title(panel)
        axis.locator_params(axis="x", nbins=12 // columns)
    axes.flat[0].set_yticks(range(len(rows)), rows)
    axes.flat[0].set_ylim(len(rows) - 0.5, -0.5)
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=len(keys))
    return figure


def surveys(study: Study, prevalence: Array) -> Figure:
    """Figure 2."""
    figure, axes = plt.subplots(2, 2, figsize=(style.WIDTH, 4.4), sharex=True, sharey=True)
    modelled, measured = (
        band(prevalence[:, SURVEY_INDEX]),
        wilson(study.positive, study.tested),
    )
    places = np.arange(len(AGES))
    for (survey, sex), axis in np.ndenumerate(axes):
        colour = style.COLOURS[sex]
        mean, low, high = modelled[:, survey, sex]
        box = axis.bar(places, high - low, 0.6, low, color=colour, alpha=0.3)
        axis.hlines(mean, places - 0.3, places + 0.3, color=colour)
        share, low, high = measured[:, survey, sex]
        axis.vlines(places, low, high, color=style.BLACK, linewidth=1.2)
        (dot,) = axis.plot(places, share, color=style.BLACK, marker="o", linestyle="none")
        axis.set_title(f"{SEXES[sex].capitalize()}, {list(SURVEYS.values())[survey]}")
        axis.set_xticks(places, AGES)
        axis.set(xlabel="Age", ylabel="Prevalence")
        axis.grid(axis="x", visible=False)
        axis.label_outer()
    axis.set_ylim(bottom=0)
    style.percent(axis.yaxis)
    figure.legend([box, dot], ["Model", "Survey"], loc="outside lower center", ncols=2)
    return figure


def diagnoses(study: Study, expected: Array) -> Figure:
    """Figure 3."""
    figure, axes = _by_sex("Diagnoses per 100 people a year", 3.8)
    for sex, axis in enumerate(axes):
        for index, label in enumerate(BANDS):
            _ribbon(axis, 100 * expected[:, :, sex, index], label, index)
            middle, low, high = (
                100 * rates[:, sex, index]
                for rates in (study.diagnoses, study.diagnoses_low, study.diagnoses_high)
            )
            years = YEARS + 0.14 * (index % 2 - 0.5)
            axis.vlines(years, low, high, color=style.COLOURS[index], linewidth=1.1)
            axis.plot(years, middle, markersize=3.5, **style.points(index))
    axes[0].set_ylim(bottom=0)
    axes[0].legend(loc="upper left", ncols=2)
    return figure


def targeting(ratios: Array) -> Figure:
    """Figure 4."""
    figure, axes = _by_sex(r"Screening ratio, $\eta$", 2.7)
    for sex, axis in enumerate(axes):
        _ribbon(axis, young(ratios)[..., sex], SEXES[sex], sex)
        axis.axhline(1, color=style.GREY, linewidth=1, linestyle=":")
    axes[0].set_ylim(bottom=0)
    return figure


def counterfactual(scenarios: Mapping[str, Array]) -> Figure:
    """Figure 5, from the prevalence in each named scenario."""
    figure, axes = _by_sex("Prevalence, ages 16 to 24", 3.1)
    for sex, axis in enumerate(axes):
        for index, (label, prevalence) in enumerate(scenarios.items()):
            _ribbon(axis, young(prevalence)[..., sex], label, index + 2)
    axes[0].set_ylim(bottom=0)
    style.percent(axes[0].yaxis)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _by_sex(label: str, height: float) -> tuple[Figure, list[Axes]]:
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, height), sharey=True)
    for axis, sex in zip(axes, SEXES, strict=True):
        axis.set(title=sex.capitalize(), xlabel="Year", xticks=YEARS[::2])
    axes[0].set_ylabel(label)
    return figure, list(axes)


def _ribbon(axis: Axes, draws: Array, label: str, series: int) -> None:
    mean, low, high = band(draws)
    axis.fill_between(
        YEARS, low, high, color=style.COLOURS[series], alpha=0.18, linewidth=0
    )
    axis.plot(YEARS, mean, label=label, **style.line(series))
