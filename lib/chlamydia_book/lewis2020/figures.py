"""The figures of the data and of the model."""

import textwrap
from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from chlamydia_book import diagram, style
from chlamydia_book.lewis2020 import model, respondents
from chlamydia_book.lewis2020.counts import EVERYONE, HEADINGS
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
_LABEL_WIDTH = 28  # characters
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
    if group == EVERYONE:
        return "All"
    lines = textwrap.wrap(f"Group {group}", _LABEL_WIDTH, max_lines=4, placeholder="…")
    return "\n".join(lines).replace("$", r"\$")


def row_label(sex: str, group: str) -> str:
    """A sex and a group, for an axis that has a row for each."""
    return f"{sex.capitalize()}: {group_label(group)}"


def legend_below(figure: Figure, columns: int) -> Legend:
    """One legend for all panels, with each label once."""
    handles: dict[str, Artist] = {}
    for axis in figure.axes:
        found, labels = axis.get_legend_handles_labels()
        handles |= dict(zip(labels, found, strict=True))
    longest = max(len(line) for label in handles for line in label.splitlines())
    columns = min(columns, max(90 // (longest + 4), 2))  # 90 characters span a figure
    return figure.legend(
        handles.values(), list(handles), loc="outside lower center", ncols=columns
    )


def positivity(survey: Survey) -> Figure:
    """eFigure 1, with as many of its three positivities as the survey can give."""
    names = survey.counts.index.get_level_values("group")
    upright = names.str.len().max() > 4 or names.nunique() > 3
    size = (style.WIDTH, 5 if upright else 3.2)
    figure, axes = plt.subplots(
        1, len(survey.sexes), sharey=True, squeeze=False, figsize=size
    )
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
        axis.set_xticks(places, map(group_label, groups), rotation=90 * upright)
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
    rows = counts.loc[list(fits)]
    names = [row_label(sex, group) for sex, group in rows.index]
    figure, axes = plt.subplots(1, 4, sharey=True, figsize=_size_for(names))
    shares = rows.div(rows.sum(axis=1), axis=0)
    chances = [model.outcome_probabilities(posterior.rates) for posterior in fits.values()]
    places = np.arange(len(rows))
    for axis, (outcome, title) in zip(axes, HEADINGS.items(), strict=True):
        low, high = np.hstack([np.quantile(c[outcome], [0.025, 0.975], 0) for c in chances])
        axis.hlines(places, low, high, style.SKY, linewidth=7, label="Model, 95% interval")
        axis.plot(shares[outcome], places, "o", color=style.BLACK, label="Counts")
        axis.set_title(title.replace(", ", ",\n"), fontsize=10)
        axis.set(xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
        axis.locator_params(axis="x", nbins=2)
        style.percent(axis.xaxis)
    axes[0].set_yticks(places, names)
    legend_below(figure, 2)
    return figure


def answer(fits: Mapping[str, Posterior]) -> Figure:
    """Each group's prevalence and positivity by the model, and the factor between them."""
    rows = pd.concat({sex: each.summary for sex, each in fits.items()}).swaplevel(0, 1)
    infected, positive = (rows.xs(name) for name in ("prevalence", "positivity"))
    names = [row_label(sex, group) for sex, group in infected.index]
    figure, axis = plt.subplots(figsize=_size_for(names))
    places = np.arange(len(names))
    labels = ["Prevalence: share of people infected", "Positivity: share of tests positive"]
    for index, (part, label) in enumerate(zip([infected, positive], labels, strict=True)):
        heights, look = places + 0.3 * (index - 0.5), style.points(index)
        axis.hlines(heights, part["low"], part["high"], look["color"], linewidth=1.2)
        axis.plot(part["median"], heights, markersize=7, label=label, **look)
    edge = axis.get_yaxis_transform()
    for place, factor in enumerate(positive["median"] / infected["median"]):
        axis.text(1.01, place, f"× {factor:,.1f}", transform=edge, va="center")
    axis.set_yticks(places, names)
    axis.set(xlim=(0, None), ylim=(len(names) - 0.5, -0.5))
    axis.grid(axis="y", visible=False)
    axis.locator_params(axis="x", nbins=5)
    style.percent(axis.xaxis)
    legend_below(figure, 2)
    return figure


def _size_for(names: list[str]) -> tuple[float, float]:
    """The size of a figure with a row for each name, in inches."""
    lines = max(len(name.splitlines()) for name in names)
    return style.WIDTH, 1.2 + len(names) * (0.12 + 0.18 * lines)


def _intervals(axis: Axes, places: Any, rows: pd.DataFrame, **look: Any) -> None:
    """Each row's `estimate` as a marker, with a vertical line from `low` to `high`."""
    axis.vlines(places, rows["low"], rows["high"], color=look["color"], linewidth=1.2)
    axis.plot(places, rows["estimate"], linestyle="none", clip_on=False, **look)
