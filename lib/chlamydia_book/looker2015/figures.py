"""The chapter's figures."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from chlamydia_book import diagram, style
from chlamydia_book.arithmetic import Array
from chlamydia_book.looker2015 import wording
from chlamydia_book.looker2015.activity import TABLE_1, Classes
from chlamydia_book.looker2015.economics import NO_CHANGE, THRESHOLDS

POUNDS = "£{:,.0f}"
WILLINGNESS = "Willingness to pay for a QALY"


def answer(changes: dict[str, tuple[float, float]], willingness: float) -> Figure:
    """A bar for the cost per QALY of each change, given its extra cost and QALYs gained."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.9))
    prices = [
        max(cost, 0) / gain if gain > NO_CHANGE else 0 for cost, gain in changes.values()
    ]
    worth = np.array(prices) <= willingness
    bars = axis.barh(
        list(changes),
        prices,
        0.6,
        color=np.where(worth, style.BLUE, style.VERMILLION),
        hatch=np.where(worth, "", "//").tolist(),
        edgecolor="white",
    )
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    labels = [wording.in_brief(*change) for change in changes.values()]
    axis.bar_label(bars, labels, padding=5, bbox=backing)
    axis.axvline(willingness, color=style.BLACK, linestyle="--", linewidth=1.2)
    top = axis.get_xaxis_transform()
    axis.text(willingness, 1.02, f"Limit: £{willingness:,.0f}", transform=top, ha="center")
    axis.set(xlabel="Cost per QALY gained", xlim=(0, 1.25 * max(*prices, willingness)))
    axis.invert_yaxis()
    axis.grid(visible=False)
    axis.locator_params(axis="x", nbins=4)
    style.ticks(axis.xaxis, POUNDS)
    return figure


def classes(activity: Classes = TABLE_1) -> Figure:
    """Each activity class's share of people and of partnerships."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.5))
    places = np.arange(len(activity.shares))
    series = [
        ("Share of people", activity.shares, ""),
        ("Share of partnerships", activity.offered, "//"),
    ]
    for index, (label, shares, hatch) in enumerate(series):
        bars = axis.bar(
            places + 0.36 * index - 0.18,
            shares,
            0.34,
            label=label,
            hatch=hatch,
            color=style.COLOURS[index],
            edgecolor="white",
        )
        axis.bar_label(bars, fmt="{:.0%}")
    axis.set_xticks(places, [f"{rate:.4g}" for rate in activity.rates])
    axis.set(xlabel="Partners a year in each activity class", ylabel="Share")
    axis.margins(y=0.15)
    axis.grid(axis="x", visible=False)
    style.percent(axis.yaxis)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def flow_diagram() -> Figure:
    """Figure 1."""
    figure = plt.figure(figsize=(style.WIDTH, 3.4), layout="none")
    axis = figure.add_axes((0.01, 0.01, 0.98, 0.98))
    diagram.canvas(axis, 10, 5)
    labels = [
        "$S_i$\nnever\ninfected",
        "$CT_i$\nfirst\ninfection",
        "$R_i$\nrecovered,\nsusceptible",
        "$CT'_i$\nrepeat\ninfection",
    ]
    places = [(x, 2.75) for x in (1.6, 4.0, 6.5, 9.1)]
    colours = [style.BLUE, style.VERMILLION] * 2
    never, first, recovered, repeat = (
        diagram.box(axis, *box) for box in zip(places, labels, colours, strict=True)
    )
    diagram.arrow(axis, (0, 2.75), never, "enter\n" r"$\alpha r_i$", offset=(-22, 18))
    diagram.arrow(axis, never, first, r"$\lambda_i$")
    diagram.arrow(axis, first, recovered, r"$\omega$", offset=(-2, 10))
    diagram.arrow(axis, recovered, repeat, r"$\lambda_i$", bend=-0.25, offset=(3, 27))
    diagram.arrow(axis, repeat, recovered, r"$\omega$", bend=-0.25, offset=(3, -27))
    for box in (never, first, recovered, repeat):
        x = box.get_position()[0]
        diagram.arrow(axis, box, (x, 1.25), r"$\alpha$", offset=(9, -20), color=style.GREY)
    harm = diagram.box(
        axis, (6.5, 4.55), "PID and TFI, in some\nnewly infected women", style.GREY
    )
    for box in (first, repeat):
        diagram.arrow(axis, box, harm, linestyle=":")
    key = (
        r"$\lambda_i$  infection          $\alpha$  ageing in and out"
        "\n"
        r"$\omega$  recovery: natural, after seeking treatment, after an additional test, "
        "or as a partner"
    )
    axis.text(5, 0.45, key, ha="center", va="center", fontsize=10, linespacing=1.6)
    return figure


def coverage(levels: pd.DataFrame) -> Figure:
    """Figure 2, beside the prevalence behind it."""
    figure, (left, right) = plt.subplots(1, 2, width_ratios=(3, 2))
    left.plot(levels["coverage"], levels["cost_per_qaly"], **style.marked_line(0))
    _ratio_axis(left)
    figure.legend(loc="outside lower center")
    right.plot(levels["coverage"], levels["prevalence"], **style.marked_line(0))
    right.set(ylabel="Prevalence", ylim=(0, None))
    style.percent(right.yaxis)
    for axis in (left, right):
        axis.set(xlabel="Overall coverage", xlim=(0, None))
        style.percent(axis.xaxis)
    return figure


def partners(levels: pd.DataFrame, baseline: float) -> Figure:
    """Figure 3."""
    figure, axis = plt.subplots()
    fewer = levels["partners_notified"] < baseline
    sides = {
        "More partners: cost per QALY gained": ~fewer,
        "Fewer: saving per QALY lost": fewer,
    }
    for index, (label, side) in enumerate(sides.items()):
        part = levels[side]
        axis.plot(
            part["partners_notified"],
            part["cost_per_qaly"],
            label=label,
            **style.marked_line(index),
        )
    axis.axvline(baseline, color=style.GREY, linestyle=":", label="Baseline")
    axis.set_xlabel("Partners tested per treated index case")
    _ratio_axis(axis, "Cost per QALY, against the baseline")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def one_way(table: pd.DataFrame, label: str, pattern: str = "×{:g}") -> Figure:
    """Figures 4, 5 and 6: one line for each column, against the index."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.3))
    for index, name in enumerate(table):
        axis.plot(table.index, table[name], label=name, **style.marked_line(index))
    axis.set_xlabel(label)
    style.ticks(axis.xaxis, pattern)
    _ratio_axis(axis)
    figure.legend(loc="outside right center")
    return figure


def tornado(table: pd.DataFrame, centre: float) -> Figure:
    """The swing in the cost per QALY over each input's range."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 5))
    labels = table["label"] + np.where(table["printed"], "", " *")
    ends = [
        ("at_low", "Input at its low end", ""),
        ("at_high", "Input at its high end", "//"),
    ]
    keys = []
    for index, (column, label, hatch) in enumerate(ends):
        look: dict[str, Any] = {
            "facecolor": style.COLOURS[index],
            "hatch": hatch,
            "edgecolor": "white",
        }
        axis.barh(labels, (table[column] - centre).fillna(0), left=centre, **look)
        keys.append(Patch(label=label, **look))
    band = axis.axvspan(*THRESHOLDS, color=style.PALE, zorder=0, label=_BAND)
    axis.axvline(centre, color=style.BLACK, linewidth=1)
    axis.invert_yaxis()
    axis.grid(axis="y", visible=False)
    axis.set_xlabel("Cost per QALY gained, against no testing")
    axis.locator_params(axis="x", nbins=5)
    style.ticks(axis.xaxis, POUNDS)
    axis.legend(handles=[*keys, band], loc="lower right")
    return figure


def plane(pairs: dict[str, tuple[Array, Array]], willingness: float, shown: int) -> Figure:
    """The cost-effectiveness plane, with the first `shown` draws of each comparison."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 4.4))
    for index, (label, (cost, gain)) in enumerate(pairs.items()):
        axis.plot(
            gain[:shown],
            cost[:shown],
            markersize=3,
            alpha=0.5,
            markeredgewidth=0,
            label=label,
            **style.points(index),
        )
    axis.axline(
        (0, 0),
        slope=willingness,
        color=style.BLACK,
        linewidth=1.2,
        label=f"£{willingness:,.0f} per QALY",
    )
    axis.axhline(0, color=style.GREY, linewidth=0.8)
    axis.set(xlabel="QALYs gained a year", ylabel="Extra cost a year (millions)")
    axis.set_xlim(left=min(0, *(gain[:shown].min() for _, gain in pairs.values())))
    style.ticks(axis.yaxis, "£{:g}", 1e-6)
    figure.legend(loc="outside lower center", ncols=2, markerscale=2.5)
    return figure


def acceptability(curves: dict[str, pd.DataFrame], label: str) -> Figure:
    """One panel for each set of draws, and one curve for each column."""
    figure, axes = plt.subplots(1, len(curves), sharey=True, squeeze=False)
    for axis, (title, table) in zip(axes.flat, curves.items(), strict=True):
        for index, name in enumerate(table):
            axis.plot(table.index, table[name], label=name, **style.line(index))
        axis.set(title=title, ylim=(-0.02, 1.02))
        style.percent(axis.yaxis)
        _willingness_axis(axis)
    axes[0, 0].set_ylabel(label)
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2
    )
    return figure


def information(values: dict[str, pd.Series]) -> Figure:
    """The expected value of perfect information."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.3))
    for index, (label, series) in enumerate(values.items()):
        axis.plot(series.index, series, label=label, **style.line(index))
    axis.set(ylabel="Value a year (millions)", ylim=(0, None))
    style.ticks(axis.yaxis, "£{:.3g}", 1e-6)
    _willingness_axis(axis)
    axis.legend()
    return figure


def transients(paths: dict[str, pd.DataFrame]) -> Figure:
    """Prevalence after a change of strategy, and the cost per QALY so far."""
    figure, (left, right) = plt.subplots(1, 2)
    for index, (label, path) in enumerate(paths.items()):
        left.plot(path.index, path["prevalence"], label=label, **style.line(index))
        prices = path["cost_per_qaly"].where(path["qalys_gained"] > 0)
        right.plot(prices.loc[2:], **style.line(index))
    left.set(xlabel="Years since the change", ylabel="Prevalence", ylim=(0, None))
    style.percent(left.yaxis)
    left.legend(loc="lower left")
    right.set(xlabel="Years counted", xlim=(0, None))
    _ratio_axis(right, "Cost per QALY so far")
    right.legend()
    return figure


_BAND = f"£{THRESHOLDS[0]:,} to £{THRESHOLDS[1]:,}"


def _ratio_axis(axis: Axes, label: str = "Cost per QALY gained") -> None:
    axis.axhspan(*THRESHOLDS, color=style.PALE, zorder=0, label=_BAND)
    axis.axhline(0, color=style.GREY, linewidth=0.8)
    axis.set_ylabel(label)
    style.ticks(axis.yaxis, POUNDS)


def _willingness_axis(axis: Axes) -> None:
    axis.axvspan(*THRESHOLDS, color=style.PALE, zorder=0)
    axis.set_xlabel(WILLINGNESS)
    style.ticks(axis.xaxis, "£{:,.0f}k", 1e-3)
