"""The chapter's figures. A model keeps its colour, and the retracted one has hollow markers."""

from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MultipleLocator, NullLocator

from chlamydia_book import style
from chlamydia_book.arithmetic import Array
from chlamydia_book.intervals import interval
from chlamydia_book.policy import one_class, value
from chlamydia_book.policy.models import COUNTED, HORIZON, LABELS, Effect
from chlamydia_book.policy.one_class import OneClass
from chlamydia_book.policy.wording import period, signed

CHANGE = "Change in prevalence"
_GREYS: list[dict[str, Any]] = [
    {"color": style.BLACK, "linestyle": "-"},
    {"color": style.GREY, "linestyle": "--"},
    {"color": style.GREY, "linestyle": ":"},
]


def answers(
    central: Mapping[str, Effect], drawn: Mapping[str, Effect], years: int
) -> Figure:
    """Each model's change in prevalence after `years`, with its 95% interval."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.9))
    for row, (name, effect) in enumerate(central.items()):
        change = effect.change[years]
        _bar(axis, name, row, change, interval(drawn[name].change[:, years])[1:])
        axis.annotate(
            signed(change), (change, row), (0, 6), textcoords="offset points", ha="center"
        )
    axis.axvline(0, color=style.BLACK, linewidth=0.8)
    axis.set_xlabel(f"{CHANGE} after {period(years)}")
    _rows(axis, central)
    style.percent(axis.xaxis)
    return figure


def paths(central: Mapping[str, Effect], drawn: Mapping[str, Effect], years: int) -> Figure:
    """Every model's change in prevalence by year, with 95% intervals every five years."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 4.4))
    times = np.arange(HORIZON + 1)
    for step, (name, effect) in enumerate(central.items()):
        look = _look(name) | style.line(list(LABELS).index(name))
        beside = times[5::5] - 0.17 * step
        _, low, high = (np.interp(beside, times, e) for e in interval(drawn[name].change.T))
        axis.vlines(beside, low, high, look["color"], linewidth=3, alpha=0.45)
        axis.plot(times, effect.change, label=LABELS[name], markevery=[years], **look)
    axis.axvline(years, color=style.GREY, linewidth=0.8)
    axis.set(xlabel="Years since testing changed", ylabel=CHANGE, xlim=(0, HORIZON + 0.3))
    axis.xaxis.set_major_locator(MultipleLocator(5))
    style.percent(axis.yaxis)
    figure.legend(loc="outside lower center", ncols=2, handlelength=3)
    return figure


def mechanisms(panels: Mapping[str, Mapping[str, OneClass]], extra_tests: float) -> Figure:
    """The change in prevalence in one class, with a panel for each thing that is varied."""
    figure, axes = plt.subplots(1, len(panels), figsize=(style.WIDTH, 3.3), sharey=True)
    times = np.linspace(0, 10, 51)
    for axis, (title, groups) in zip(axes, panels.items(), strict=True):
        for look, (label, group) in zip(_GREYS, groups.items(), strict=False):
            added = group.cure_rate(extra_tests) - group.cure_rate()
            axis.plot(times, one_class.project(group, added, times)[0], label=label, **look)
        axis.set(title=title, xlabel="Years")
        axis.legend(loc="lower left", fontsize=9, borderaxespad=0.1)
    axes[0].set(ylabel=CHANGE, ylim=(1.3 * axes[0].get_ylim()[0], 0))
    style.percent(axes[0].yaxis)
    return figure


def explanation(
    effects: Mapping[str, Effect], extra_tests: float, groups: Mapping[str, OneClass]
) -> Figure:
    """Each model's change against its cures per extra test, over the curves of one class."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 4.6), sharey=True)
    horizons = np.array([3, 10])
    yields = {name: effect.cures / extra_tests for name, effect in effects.items()}
    grid = np.linspace(0, 1.1 * max(yields.values()), 12)
    curves = {
        label: np.array([one_class.project(g, h * extra_tests, horizons)[0] for h in grid])
        for label, g in groups.items()
    }
    for column, (axis, years) in enumerate(zip(axes, horizons, strict=True)):
        for name, effect in effects.items():
            look = _look(name, size=8)
            axis.plot(
                yields[name], effect.change[years], label=LABELS[name], zorder=3, **look
            )
        for look, (label, curve) in zip(_GREYS, curves.items(), strict=False):
            axis.plot(grid, curve[:, column], label=label, linewidth=1.3, **look)
        axis.set(
            title=f"After {years} years", xlabel="Cure rate per extra test, $h$", xlim=0
        )
    axes[0].set_ylabel(CHANGE)
    style.percent(axes[0].yaxis)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def against_trials(findings: pd.DataFrame, predicted: pd.DataFrame) -> Figure:
    """Each trial's result, with every model's prediction (a column of `predicted`) below it."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 4.2))
    rows = np.arange(len(findings))
    axis.hlines(rows, findings["low"], findings["high"], style.BLACK)
    axis.plot(findings["estimate"], rows, "*", color=style.BLACK, ms=12, label="Observed")
    for step, name in enumerate(predicted):
        look = _look(name, size=6.5)
        axis.plot(predicted[name], rows + 0.2 + 0.06 * step, label=LABELS[name], **look)
    axis.axvline(0, color=style.BLACK, linewidth=0.8)
    axis.set(xlabel="Change against the control arm", ylim=(len(rows) - 0.3, -0.3))
    axis.set_yticks(rows, findings["label"])
    axis.grid(False, axis="y")
    style.percent(axis.xaxis)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def worth(
    central: Mapping[str, float],
    fitted: Mapping[str, Array],
    drawn: Mapping[str, Array],
    reversals: pd.DataFrame,
    willingness: float,
) -> Figure:
    """Costs per QALY with two intervals, over the chance of a reversal, on one axis of pounds.

    `fitted` has draws of a model's own parameters, and `drawn` of the costs and harms too.
    """
    figure, (top, bottom) = plt.subplots(
        2, figsize=(style.WIDTH, 5.2), sharex=True, height_ratios=(3, 2)
    )
    ends = reversals.index[0], reversals.index[-1]
    for row, (name, cost) in enumerate(central.items()):
        wide = value.limits(drawn[name]).clip(*ends)
        top.hlines(row, wide[0], wide[1], _look(name)["color"], linewidth=1.2)
        _bar(top, name, row, np.clip(cost, *ends), value.limits(fitted[name]).clip(*ends))
    _rows(top, central)
    top.set_title("Cost per QALY")
    labels = {"model": "Another model", "inputs": "Other inputs"}
    for look, (source, label) in zip(_GREYS, labels.items(), strict=False):
        bottom.plot(reversals[source], label=label, **look)
    bottom.set(title="Chance of reversing the verdict", xlabel="Pounds per QALY")
    bottom.set(xscale="log", xlim=(ends[0] / 1.2, ends[1] * 1.2), ylim=(0, 0.6))
    bottom.legend(loc="center right", bbox_to_anchor=(-0.09, 0.5))
    bottom.xaxis.set_major_locator(LogLocator(numticks=6))
    bottom.xaxis.set_minor_locator(NullLocator())
    bottom.xaxis.set_major_formatter(FuncFormatter(_pounds))
    style.percent(bottom.yaxis)
    for axis in (top, bottom):
        axis.axvline(willingness, color=style.BLACK, linewidth=0.8)
    return figure


def _pounds(amount: float, _: int) -> str:
    return f"£{amount:,.0f}" if amount < 1e6 else f"£{amount / 1e6:g}m"


def _look(name: str, size: float = 7) -> dict[str, Any]:
    hollow = {} if name in COUNTED else {"markerfacecolor": "white"}
    return style.points(list(LABELS).index(name)) | hollow | {"markersize": size}


def _bar(axis: Axes, name: str, row: int, centre: float, ends: Array) -> None:
    look = _look(name)
    axis.hlines(row, ends[0], ends[1], look["color"], linewidth=5, alpha=0.45)
    axis.plot(centre, row, **look)


def _rows(axis: Axes, names: Iterable[str]) -> None:
    labels = [LABELS[name].replace(" of a ", "\nof a ") for name in names]
    axis.set_yticks(range(len(labels)), labels)
    axis.set_ylim(len(labels) - 0.5, -0.8)
    axis.grid(False, axis="y")
