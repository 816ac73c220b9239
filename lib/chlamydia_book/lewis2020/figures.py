"""The figures of the data and of the model."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chlamydia_book import diagram, style
from chlamydia_book.lewis2020 import model, respondents
from chlamydia_book.lewis2020.counts import EVERYONE
from chlamydia_book.lewis2020.posterior import Posterior
from chlamydia_book.lewis2020.survey import Survey

# The paper's green, blue and red come first. Purple is kept for priors.
_GROUP_COLOURS = (
    style.GREEN,
    style.BLUE,
    style.VERMILLION,
    style.ORANGE,
    style.SKY,
    style.GREY,
)
_TEST_MARKERS = {
    respondents.ALL_TESTS: "o",
    respondents.WITHOUT_EITHER: "s",
    respondents.SCREENS_ONLY: "D",
}


def group_line(index: int) -> dict[str, Any]:
    """The colour and dashes that a group keeps in every figure."""
    return {"color": _GROUP_COLOURS[index], "linestyle": style.LINES[index]}


def group_label(group: str) -> str:
    """A group's name, which may be a user's, made safe for Matplotlib."""
    return "All" if group == EVERYONE else "Group " + group[:20].replace("$", r"\$")


def legend_below(figure: Figure, columns: int) -> None:
    """One legend for all panels, with each label once."""
    handles: dict[str, Artist] = {}
    for axis in figure.axes:
        found, labels = axis.get_legend_handles_labels()
        handles |= dict(zip(labels, found, strict=True))
    figure.legend(
        handles.values(), list(handles), loc="outside lower center", ncols=columns
    )


def positivity(survey: Survey) -> Figure:
    """eFigure 1, with as many of its three positivities as the survey can give."""
    figure, axes = plt.subplots(1, len(survey.sexes), sharey=True, squeeze=False)
    kinds = [name for name in _TEST_MARKERS if name in set(survey.positivity["tests"])]
    for axis, sex in zip(axes.flat, survey.sexes, strict=True):
        groups = list(dict.fromkeys([EVERYONE, *survey.counts.loc[sex].index]))
        places = np.arange(len(groups))
        if len(measured := survey.measured(sex)):
            band = measured.reindex(groups)
            height, label = band["high"] - band["low"], "Prevalence, from urine samples"
            axis.bar(places, height, 0.75, band["low"], color=style.PALE, label=label)
            axis.hlines(band["estimate"], places - 0.375, places + 0.375, color=style.GREY)
        rows = survey.positivity[survey.positivity["sex"] == sex]
        for index, name in enumerate(kinds):
            _intervals(
                axis,
                places + 0.22 * (index - (len(kinds) - 1) / 2),
                rows[rows["tests"] == name].set_index("group").reindex(groups),
                color=(style.BLACK, style.PURPLE, style.SKY)[index],
                marker=_TEST_MARKERS[name],
                label=f"Positivity: {name.lower()}",
            )
        axis.set_xticks(places, map(group_label, groups), rotation=30 * (len(groups) > 4))
        axis.set_title(sex.capitalize())
        axis.grid(axis="x", visible=False)
        style.percent(axis.yaxis)
    axes[0, 0].set(ylabel="Share positive", ylim=(0, max(0.25, axes[0, 0].get_ylim()[1])))
    legend_below(figure, 2)
    return figure


def flow_diagram() -> Figure:
    """eFigure 2."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.3))
    diagram.canvas(axis, 10, 3)
    uninfected = diagram.box(axis, (5, 1.5), "$U$\nuninfected\n")
    silent = diagram.box(axis, (0.9, 1.5), "$A$\ninfected,\nno symptoms", style.VERMILLION)
    ill = diagram.box(axis, (9.1, 1.5), "$S$\ninfected,\nsymptoms", style.VERMILLION)
    arrows = [
        (uninfected, silent, "infection\n$f\\,(1 - p)$", 0.25, 46),
        (silent, uninfected, "$\\lambda + s$\nclearance, screening", 0.25, -46),
        (uninfected, ill, "infection\n$f\\,p$", -0.25, 46),
        (
            ill,
            uninfected,
            "$\\lambda + s + \\tau$\nclearance, screening, treatment",
            -0.25,
            -46,
        ),
    ]
    for start, end, label, bend, height in arrows:
        diagram.arrow(axis, start, end, label, bend=bend, offset=(0, height))
    return figure


def fit_to_counts(counts: pd.DataFrame, fits: Mapping[str, Posterior]) -> Figure:
    """Each outcome's share in the table, beside the main model's probability of it."""
    titles = {
        "not_tested": "Not tested",
        "symptomatic_diagnosed": "Symptoms, positive",
        "other_positive": "Other, positive",
        "other_negative": "Other, negative",
    }
    figure, axes = plt.subplots(1, 4, sharey=True, figsize=(style.WIDTH, 3.2))
    rows = counts.loc[list(fits)]
    shares = rows.div(rows.sum(axis=1), axis=0)
    chances = [model.outcome_probabilities(posterior.rates) for posterior in fits.values()]
    places = np.arange(len(rows))
    for axis, (outcome, title) in zip(axes, titles.items(), strict=True):
        low, high = np.hstack([np.quantile(c[outcome], [0.025, 0.975], 0) for c in chances])
        axis.hlines(places, low, high, style.SKY, linewidth=7, label="Model, 95% interval")
        axis.plot(shares[outcome], places, "o", color=style.BLACK, label="Counts")
        axis.set_title(title, fontsize=10)
        axis.set(xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
        axis.locator_params(axis="x", nbins=3)
        style.percent(axis.xaxis)
    names = [f"{sex.capitalize()}: {group_label(group)}" for sex, group in rows.index]
    axes[0].set_yticks(places, names)
    legend_below(figure, 2)
    return figure


def _intervals(axis: Axes, places: Any, rows: pd.DataFrame, **look: Any) -> None:
    """Each row's `estimate` as a marker, with a vertical line from `low` to `high`."""
    axis.vlines(places, rows["low"], rows["high"], color=look["color"], linewidth=1.2)
    axis.plot(places, rows["estimate"], linestyle="none", clip_on=False, **look)
