"""Priors and posteriors side by side: eFigures 3, 4 and 6 to 9."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from chlamydia_book import style
from chlamydia_book.arithmetic import Array
from chlamydia_book.lewis2020.counts import EVERYONE
from chlamydia_book.lewis2020.figures import group_label, group_line, legend_below
from chlamydia_book.lewis2020.posterior import NOTIFICATION, SHARED, Posterior
from chlamydia_book.lewis2020.priors import Priors

# In the paper's order: each panel's title, and the end of the paper's horizontal axis.
PANELS = {
    "symptomatic_share": ("Symptomatic share, $p$", 1),
    "treatment_seeking": (r"Treatment seeking, $\tau$", 35),
    "clearance_rate": (r"Natural clearance, $\lambda$", 1.5),
    "notification_uninfected": ("Notification, $n_U$", 0.025),
    "notification_infected": ("Notification, $n_A$", 1),
    "force_of_infection": ("Force of infection, $f$", 0.5),
    "screening_rate": ("Screening rate, $s$", 1.5),
    "prevalence": ("Prevalence, $P$", 0.15),
}
_SHARES = ("symptomatic_share", "prevalence")


def panels(
    posterior: Posterior,
    priors: Priors,
    measured: pd.DataFrame,
    unstratified: Posterior | None = None,
) -> Figure:
    """A panel for each parameter and for prevalence, with `unstratified` behind in grey.

    `measured` has the `estimate`, `low` and `high` of prevalence, indexed by group.
    """
    names = [n for n in PANELS if posterior.notification or n not in NOTIFICATION]
    rows = 3 if posterior.notification else 2
    figure, grid = plt.subplots(rows, 3, figsize=(style.WIDTH, 2 * rows), layout="none")
    axes = list(grid.flat)
    if posterior.notification:
        axes.pop(5).remove()
    curves = priors.distributions()._asdict()
    for letter, name, axis in zip("ABCDEFGH", names, axes, strict=False):
        title, end = PANELS[name]
        end = max(end, 1.05 * posterior.summary.loc[name, "high"].max())
        if unstratified:
            (values,) = unstratified.draws(name).values()
            look = {"fill": True, "color": "#C8C8C8", "label": "Unstratified"}
            axis.stairs(*_histogram(values, end), **look)
        for index, (group, values) in enumerate(posterior.draws(name).items()):
            axis.stairs(*_histogram(values, end), linewidth=1.4, **_look(group, index))
        if name in curves:
            x = np.linspace(0, end, 300)
            look = {"color": style.PURPLE, "linestyle": "-", "label": "Prior"}
            axis.plot(x, curves[name].pdf(x), linewidth=1.4, **look)
        else:
            _measured(axis, posterior.groups, measured)
        axis.set_title(f"{letter}  {title}", fontsize=10)
        axis.set(xlim=(0, end), ylim=(0, None), yticks=[])
        axis.locator_params(axis="x", nbins=4)
        if name in _SHARES:
            style.percent(axis.xaxis)
        else:
            axis.set_xlabel("per year", fontsize=9, labelpad=1)
    figure.supylabel("Probability density", x=0.005, fontsize=10.5)
    _arrange(figure, legend_below(figure, 4), rows)
    return figure


def _arrange(figure: Figure, legend: Legend, rows: int) -> None:
    """Set the margins, in inches. An automatic layout would double the time to draw."""
    below = legend.get_window_extent().height / figure.dpi + 0.55
    height = 1.85 * rows - 0.4 + below
    figure.set_figheight(height)
    figure.subplots_adjust(0.055, below / height, 0.97, 1 - 0.28 / height, 0.24, 0.62)


def _histogram(values: Array, end: float) -> tuple[Array, Array]:
    """Densities and bin edges. Draws beyond the axis count in the total, but are not drawn."""
    first, last = np.clip(np.quantile(values, [0, 0.999]), 0, end)
    bins = int(np.clip(70 * (last - first) / end, 10, 30))
    counts, edges = np.histogram(values, bins, (first, last))
    return counts / np.diff(edges) / len(values), edges


def _look(group: str, index: int) -> dict[str, Any]:
    if group in (SHARED, EVERYONE):
        return {"color": style.BLACK, "linestyle": "-", "label": "Posterior"}
    return group_line(index) | {"label": group_label(group)}


def _measured(axis: Axes, groups: tuple[str, ...], measured: pd.DataFrame) -> None:
    top = axis.get_ylim()[1]
    for index, group in enumerate(groups):
        if group in measured.index:
            row, height = measured.loc[group], top * (1.05 + 0.12 * index)
            look: dict[str, Any] = _look(group, index) | {"label": ""}
            axis.plot([row["low"], row["high"]], [height] * 2, linewidth=1.4, **look)
            axis.plot(row["estimate"], height, "o", color=look["color"])
    if len(measured):
        axis.plot([], [], "o-", color=style.GREY, linewidth=1.4, label="Measured in urine")
