"""The worlds, and the methods' intervals beside their truth."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from chlamydia_book import style


def overview(by_simulator: Mapping[str, pd.DataFrame]) -> Figure:
    """Testing and true prevalence in each world's women."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.2))
    for series, (simulator, worlds) in enumerate(by_simulator.items()):
        women = worlds[worlds["sex"] == "women"].set_index(["year", "area"])
        panels = women["tests"] / women["population"], women["prevalence"]
        for axis, values in zip(axes, panels, strict=True):
            lines = axis.plot(values.unstack(), lw=0.9, alpha=0.7, **style.line(series))
            axis.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        lines[0].set_label(simulator)
    axes[0].set(title="Tests per woman per year", ylim=0)
    axes[1].set(title="True prevalence in women", ylim=0)
    style.percent(axes[1].yaxis)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def intervals(by_method: Mapping[str, pd.DataFrame]) -> Figure:
    """Each row's interval as a multiple of its truth, in order of the median."""
    figure, axes = plt.subplots(1, len(by_method), figsize=(style.WIDTH, 3.4), sharey=True)
    for axis, (method, rows) in zip(axes, by_method.items(), strict=True):
        ratios = rows[["median", "low", "high"]].div(rows["truth"], axis=0)
        middle, low, high = ratios.sort_values("median").to_numpy().T
        held, places = (low <= 1) & (high >= 1), np.arange(len(rows))
        for chosen, label, colour, marker in (
            (held, "Holds the truth", style.SKY, "."),
            (~held, "Misses it", style.VERMILLION, "x"),
        ):
            axis.vlines(places[chosen], low[chosen], high[chosen], colour, linewidth=1)
            axis.plot(
                places[chosen], middle[chosen], marker, color=colour, ms=4, label=label
            )
        axis.axhline(1, color=style.BLACK, linewidth=1, linestyle="-")
        axis.set(
            title=f"{method}: {held.sum()} of {len(held)} hold", yscale="log", xticks=[]
        )
        axis.set_xlabel("Worlds, each with its men and its women")
    least, most = axes[0].get_ylim()
    step = 1 if most / least < 300 else 2
    ticks = [tick for tick in 2.0 ** np.arange(-12, 13, step) if least <= tick <= most]
    axes[0].set(ylabel="Estimate over truth", yticks=ticks)
    axes[0].yaxis.set_minor_locator(NullLocator())
    axes[0].set_yticklabels([f"×{t:g}" if t >= 1 else f"÷{1 / t:g}" for t in ticks])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
