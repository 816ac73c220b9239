"""Fits to simulated surveys, beside the truths behind them."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from chlamydia_book import style
from chlamydia_book.lewis2020 import model
from chlamydia_book.lewis2020.figures import legend_below
from chlamydia_book.lewis2020.model import Rates
from chlamydia_book.lewis2020.posterior import SHARED, Posterior

WORDS = {
    "symptomatic_share": "symptomatic share",
    "clearance_rate": "natural clearance",
    "treatment_seeking": "treatment seeking",
    "force_of_infection": "force of infection",
    "screening_rate": "screening rate",
    "prevalence": "prevalence",
}


def against(truth: Rates, posterior: Posterior) -> pd.DataFrame:
    """Each median and 95% limit over its true value, and whether the truth is `covered`."""
    planted = truth._asdict() | {"prevalence": model.prevalence(truth)}
    rows = pd.concat(
        {n: posterior.summary.loc[n].div(np.ravel(planted[n]), axis=0) for n in WORDS}
    )
    return rows.assign(covered=(rows["low"] <= 1) & (rows["high"] >= 1))


def missed(rows: pd.DataFrame) -> list[str]:
    """The quantities, in words, of which some interval misses the truth."""
    return [WORDS[name] for name in rows.index[~rows["covered"]].unique(0)]


def panels(trials: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each table from `against`, under its title."""
    size = (style.WIDTH, 3.7)
    figure, axes = plt.subplots(1, len(trials), sharex=True, sharey=True, figsize=size)
    kinds = {True: "Interval covers the truth", False: "Interval misses it"}
    for axis, (title, rows) in zip(axes, trials.items(), strict=True):
        axis.axvline(0, color=style.BLACK, linewidth=1)
        for index, (covered, label) in enumerate(kinds.items()):
            places, look = np.flatnonzero(rows["covered"] == covered), style.points(index)
            low, median, high = np.log2(rows.iloc[places, :3].to_numpy(float)).T
            axis.hlines(places, low, high, look["color"], linewidth=1.4)
            axis.plot(median, places, label=label, **look)
        axis.set_title(title, fontsize=10)
        axis.locator_params(axis="x", nbins=4, integer=True)
    axes[0].xaxis.set_major_formatter(
        lambda power, _: f"{2**power:g}" if power >= 0 else f"1/{2**-power:g}"
    )
    names = [
        WORDS[name].capitalize() + f", {group}" * (group != SHARED)
        for name, group in rows.index
    ]
    axes[0].set_yticks(range(len(names)), names, fontsize=9.5)
    axes[0].invert_yaxis()
    axes[len(axes) // 2].set_xlabel("Estimate over truth")
    legend_below(figure, 2)
    return figure
